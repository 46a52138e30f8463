"""Shortest routes by Bellman and Ford over roads read from text. See routes.setl."""
import sys

seed = 1


def rnd(bound):
    """Pseudo-random integer in 0..bound-1."""
    global seed
    seed = seed * 48271 % 2147483647
    return seed % bound


def survey(towns, roads):
    lines = [f"{rnd(towns) + 1} {rnd(towns) + 1} {rnd(500) + 1}" for _ in range(roads)]
    return [f"{towns} 1000000000", *lines]


def main(starts):
    (towns, far), *roads = [tuple(map(int, line.split())) for line in survey(2000, 8000)]
    reached = check = 0
    for start in range(1, starts + 1):
        distance = [far] * (towns + 1)
        distance[start % towns + 1] = 0
        improved = True
        while improved:
            improved = False
            for source, target, miles in roads:
                if distance[source] + miles < distance[target]:
                    distance[target] = distance[source] + miles
                    improved = True
        for d in distance:
            if d < far:
                reached += 1
                check += d
    print(reached, check)


main(int(sys.argv[1]))
