// Price orders and report on sales. See invoices.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <bit>
#include <string>
#include <vector>
#include <boost/unordered/unordered_flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr const char *regions[] = {"north", "south", "east", "west", "islands"};
constexpr int kinds = 4, tax_rate[kinds] = {0, 5, 20, 20};
struct Product {
  int kind, price;
};
struct Line {
  std::string product;
  int quantity;
};
struct Order {
  std::string customer;
  int month;
  std::vector<Line> lines;
};
struct Account {
  int region;
  int64_t spent = 0;
  unsigned bought = 0;  // a bit for each kind
};

static std::string code(char letter, int64_t number) { return letter + std::to_string(number); }

int main(int, char **argv) {
  int64_t n = atoll(argv[1]), clients = 1 + n / 25;
  boost::unordered_flat_map<std::string, Product> catalogue;
  boost::unordered_flat_map<std::string, Account> accounts;
  for (int i = 1; i <= 500; i++) catalogue[code('P', i)] = {int(rnd(kinds)), int(50 + rnd(5000))};
  for (int i = 1; i <= clients; i++) accounts[code('C', i)].region = rnd(5);
  std::vector<Order> orders(n);
  for (Order &order : orders) {
    order.customer = code('C', 1 + rnd(clients));
    order.month = 1 + rnd(12);
    order.lines.resize(1 + rnd(4));
    for (Line &line : order.lines) line = {code('P', 1 + rnd(500)), int(1 + rnd(15))};
  }

  int64_t sales[5][4] = {}, taxes = 0;
  for (const Order &order : orders) {
    Account &account = accounts.at(order.customer);
    int64_t net = 0;
    for (const auto &[product, quantity] : order.lines) {
      auto [kind, price] = catalogue.at(product);
      int64_t amount = price * quantity;
      if (quantity >= 10) amount -= amount / 10;
      net += amount;
      taxes += amount * tax_rate[kind] / 100;
      account.bought |= 1u << kind;
    }
    sales[account.region][(order.month - 1) / 3] += net;
    account.spent += net;
  }

  int region = 0, quarter = 0;
  for (int r = 0; r < 5; r++)
    for (int q = 0; q < 4; q++)
      if (sales[r][q] > sales[region][quarter]) region = r, quarter = q;
  int64_t total = 0, buyers = 0, valued = 0;
  for (const auto &[c, account] : accounts) total += account.spent, buyers += account.spent > 0;
  int64_t average = total / buyers;
  for (const auto &[c, account] : accounts) valued += account.spent > average && std::popcount(account.bought) == kinds;
  printf("%" PRId64 " %s %d %" PRId64 " %" PRId64 "\n", taxes, regions[region], quarter + 1,
         sales[region][quarter], valued);
}
