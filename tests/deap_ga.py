"""A genetic algorithm built from DEAP's operators: an outside check, and a speed baseline."""

import random

from deap import base, tools


class Nearness(base.Fitness):
    weights = (-1.0,)


class Individual(list):
    def __init__(self, letters):
        super().__init__(letters)
        self.fitness = Nearness((len(self) - self.count(0),))


def mutate(letters, alphabet, rate):
    # DEAP may redraw the letter that was there, so it must try more often than letters change.
    return tools.mutUniformInt(letters, 0, alphabet - 1, indpb=rate * alphabet / (alphabet - 1))[0]


def first_generation(space, size):
    return [Individual(random.choices(range(space.alphabet), k=space.length)) for _ in range(size)]


def generation(population, alphabet, rate):
    """Tournament of two, uniform crossover, then mutation."""
    children = [list(parent) for parent in tools.selTournament(population, len(population), 2)]
    for first, second in zip(children[::2], children[1::2], strict=True):
        tools.cxUniform(first, second, 0.5)
    return [Individual(mutate(child, alphabet, rate)) for child in children]
