"""Envy, waste and blockers of one matching, by one compiled scan of each locality's priority.

A slot is a listed family-locality pair; locality s owns slots start[s]:start[s + 1], highest
priority first. properties/incidence.py is the judge of these counts.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..mechanisms.kernel.jit import jit

Array = Any


@jit
def grievances(
    places: Array, position: Array, start: Array, family: Array, needs: Array, room: Array
) -> tuple[Array, Array, Array, Array, bool]:
    """For each family: whom she strongly envies, at how many localities, whether she has justified
    envy, and whether a locality she prefers could add her. Last, whether all is feasible."""
    families, resources = needs.shape
    targets, localities = np.zeros(families, np.int64), np.zeros(families, np.int64)
    envious, wanting = np.zeros(families, np.bool_), np.zeros(families, np.bool_)
    claimants, passed = np.empty(families, np.int64), np.empty(families, np.int64)
    own = np.array([position[i, places[i]] for i in range(families)])
    feasible, seen = True, 0
    for s in range(len(room)):
        free, unclaimed = room[s].copy(), room[s].copy()
        count, outranking, interfering = 0, 0, 0
        for slot in range(start[s], start[s + 1]):
            i = family[slot]
            if position[i, s] > own[i]:
                continue
            if places[i] == s:
                interferes = False
                for d in range(resources):
                    interferes |= needs[i, d] > max(unclaimed[d], 0)
                    free[d] -= needs[i, d]
                interfering += interferes
                outranking = count
                seen += 1
            else:
                claimants[count], passed[count] = i, interfering
                count += 1
            for d in range(resources):
                unclaimed[d] -= needs[i, d]
        feasible &= free.min() >= 0
        for k in range(count):
            i = claimants[k]
            targets[i] += interfering - passed[k]
            localities[i] += interfering > passed[k]
            envious[i] |= k < outranking
            fits = True
            for d in range(resources):
                fits &= needs[i, d] <= free[d]
            wanting[i] |= fits
    return targets, localities, envious, wanting, feasible and seen == (places >= 0).sum()


@jit
def terminal_scans(
    places: Array, proposed: Array, chosen: Array, start: Array, family: Array
) -> tuple[int, Array, int, int]:
    """Distinct blockers, the localities that have one, the families assigned below one, and the
    families that hold several offers."""
    blocks = np.zeros(len(places), np.bool_)
    offers = np.zeros(len(places), np.int64)
    blocked = np.zeros(len(start) - 1, np.bool_)
    below = 0
    for s in range(len(blocked)):
        end = start[s + 1]
        while end > start[s] and not chosen[end - 1]:
            end -= 1
        for slot in range(start[s], end):
            i = family[slot]
            if chosen[slot]:
                offers[i] += 1
                below += blocked[s] and places[i] == s
            elif proposed[slot]:
                blocks[i] = blocked[s] = True
    return blocks.sum(), blocked, below, (offers > 1).sum()
