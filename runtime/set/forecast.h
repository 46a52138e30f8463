/* Forecasts: a map starts with the table and the layout that the last one from the same line died
 * with. A program that makes a map in each round then pays for the growing just once.
 *
 * A line is known by the address that its call returns to, and lines may share a forecast. A wrong
 * one costs no more than the map that made it did, since each death serves one birth. */
#ifndef SETL_SET_FORECAST_H
#define SETL_SET_FORECAST_H

#include "runtime/set/form.h"

/* Gives a new map its table, which has room for `key`, and its layout. */
void setl_forecast_start(Keyed *keyed, Value key, const void *line);

/* For a map that is dying, and whose table has a forecast's number. */
void setl_forecast_learn(const Keyed *keyed);

#endif
