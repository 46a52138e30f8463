// The twin of jobs.setl, for sorting.
#include <algorithm>
#include <cstdio>
#include <ctime>
#include <string>
#include <vector>

struct Record {
    std::string name;
    long score, number;
};

static long next(long limit)
{
    static long seed = 1;
    seed = seed * 48271 % 2147483647;
    return seed % limit;
}

static double now(const std::string &clock)
{
    timespec time;
    clock_gettime(clock == "cpu" ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

int main(int, char **argv)
{
    std::vector<Record> records;
    for (long i = 1, count = std::stol(argv[3]); i <= count; i++)
        records.push_back({"name" + std::to_string(next(1000000)), next(1000000), i});
    double start = now(argv[1]);
    if (std::string(argv[2]) == "sort")
        std::stable_sort(records.begin(), records.end(),
                         [](const Record &a, const Record &b) { return a.score < b.score; });
    else
        std::stable_sort(records.begin(), records.end(),
                         [](const Record &a, const Record &b) { return a.name < b.name; });
    double taken = now(argv[1]) - start;
    long answer = 0;
    for (size_t i = 0; i < records.size() && i < 1000; i++)
        answer += (i + 1) * records[i].number;
    std::printf("%f %ld\n", taken, answer);
}
