// Match limit orders by price and time, with an ordered map of queues for each side. See exchange.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <deque>
#include <map>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int traders = 50, orders_a_day = 2000;
struct Order {
  int owner, quantity, limit;
};
using Side = std::map<int, std::deque<Order>>;
static int64_t cash[traders], holding[traders], trades = 0;
static int last_price = 1000;

static void settle(int trader, int shares, int price) {
  holding[trader] += shares;
  cash[trader] -= shares * price;
}

static void submit(Order order, int direction, Side &own_side, Side &other_side) {
  while (order.quantity > 0 && !other_side.empty()) {
    auto at = direction == 1 ? other_side.begin() : std::prev(other_side.end());
    auto &[best, queue] = *at;
    if (direction * (order.limit - best) < 0) break;
    Order &resting = queue.front();
    int amount = std::min(order.quantity, resting.quantity);
    settle(order.owner, direction * amount, best);
    settle(resting.owner, -direction * amount, best);
    trades++;
    last_price = best;
    order.quantity -= amount;
    if (amount < resting.quantity) resting.quantity -= amount;
    else if (queue.size() > 1) queue.pop_front();
    else other_side.erase(at);
  }
  if (order.quantity > 0) own_side[order.limit].push_back(order);
}

int main(int, char **argv) {
  int64_t days = atoll(argv[1]), unfilled = 0, richest = INT64_MIN;
  for (int64_t day = 0; day < days; day++) {
    Side bids, asks;
    int opening = (last_price + 1000) / 2;
    for (int i = 0; i < orders_a_day; i++) {
      Order order{int(rnd(traders)), int(10 * (1 + rnd(20))), int(opening - 15 + rnd(31))};
      if (rnd(2) == 0) submit(order, 1, bids, asks);
      else submit(order, -1, asks, bids);
    }
    for (const Side *book : {&bids, &asks})
      for (const auto &[price, queue] : *book)
        for (const Order &o : queue) unfilled += o.quantity;
  }
  for (int t = 0; t < traders; t++) richest = std::max(richest, cash[t] + holding[t] * last_price);
  printf("%" PRId64 " %" PRId64 " %d %" PRId64 "\n", trades, unfilled, last_price, richest);
}
