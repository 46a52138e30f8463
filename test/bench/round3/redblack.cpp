// Sorting by red-black trees with Okasaki's balance. See redblack.setl.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int keys = 3000;
struct Node {
    bool red;
    int key;
    Node *left, *right;
};
static std::vector<Node> arena;

static bool red(const Node *t)
{
    return t && t->red;
}

static Node *rebuild(Node *x, Node *b, Node *y, Node *c, Node *z)
{
    x->right = b, z->left = c, y->left = x, y->right = z;
    x->red = z->red = false, y->red = true;
    return y;
}

static Node *balance(Node *t)
{
    Node *l = t->left, *r = t->right;
    if (red(l) && red(l->left))
        return rebuild(l->left, l->left->right, l, l->right, t);
    if (red(l) && red(l->right))
        return rebuild(l, l->right->left, l->right, l->right->right, t);
    if (red(r) && red(r->left))
        return rebuild(t, r->left->left, r->left, r->left->right, r);
    if (red(r) && red(r->right))
        return rebuild(t, r->left, r, r->right->left, r->right);
    return t;
}

static Node *insert(Node *t, int x)
{
    if (!t)
        return &arena.emplace_back(Node{true, x, nullptr, nullptr});
    if (x < t->key)
        t->left = insert(t->left, x);
    else if (x > t->key)
        t->right = insert(t->right, x);
    else
        return t;
    return balance(t);
}

static void flatten(const Node *t, std::vector<int> &sorted)
{
    if (!t)
        return;
    flatten(t->left, sorted);
    sorted.push_back(t->key);
    flatten(t->right, sorted);
}

static int height(const Node *t)
{
    return t ? 1 + std::max(height(t->left), height(t->right)) : 0;
}

int main(int, char **argv)
{
    long trees = atol(argv[1]), distinct = 0, heights = 0, check = 0;
    arena.reserve(keys);
    for (long trial = 0; trial < trees; trial++) {
        arena.clear();
        Node *tree = nullptr;
        for (int i = 0; i < keys; i++)
            tree = insert(tree, rnd(10000)), tree->red = false;
        std::vector<int> sorted;
        flatten(tree, sorted);
        distinct += sorted.size();
        heights += height(tree);
        check *= 31;
        for (size_t i = 0; i < sorted.size(); i++)
            check += (i + 1) * sorted[i];
        check %= 1000000007;
    }
    printf("%ld %ld %ld\n", distinct, heights, check);
}
