"""Counting values over cliques of ≠."""

from collections import Counter
from itertools import permutations


class Cliques:
    def __init__(self, state):
        self.state = state
        self.cliques = self.cover() if state.config.cliques and state.problem.is_colouring() else []

    def cover(self):
        """Grow a clique from each edge that none covers yet, by degree. Keep those with one value to spare at most."""
        neighbours, domains = self.state.neighbours, self.state.domains
        by_degree = sorted(self.state.variables, key=lambda x: -len(neighbours[x]))
        covered, cliques = set(), []
        for x, y in permutations(by_degree, 2):
            if y in neighbours[x] and (x, y) not in covered:
                clique = [x, y]
                for z in by_degree:
                    if all(z in neighbours[member] for member in clique):
                        clique.append(z)
                covered.update(permutations(clique, 2))
                if len(clique) >= max(3, len(set().union(*(domains[z] for z in clique))) - 1):
                    cliques.append(tuple(clique))
        return cliques

    def propagate(self, changed):
        touched = dict.fromkeys(clique for x in changed for clique in self.cliques if x in clique)
        return all(map(self.count, touched))

    def count(self, clique):
        state, domains = self.state, self.state.domains
        holders = Counter(a for x in clique for a in domains[x])
        settled = {min(domains[x]) for x in clique if len(domains[x]) == 1}
        consistent = len(holders) >= len(clique)
        if len(holders) == len(clique):
            for x in clique:
                needed = {a for a in domains[x] if holders[a] == 1} - settled
                if len(needed) > 1:
                    consistent = False
                elif needed:
                    state.fix(x, *needed)
        if not consistent:
            for x in clique:
                if len(domains[x]) > 1:
                    state.ordering.on_failed_clique(x, len(clique) - len(settled))
        return consistent
