"""Reviews a race between two rounds: what is known so far, and what to time next.

The request and the reply are the structs of experiments/harness/estimator.h.
"""

import itertools
from collections.abc import Iterator
from typing import Any

from creg_tools.estimation import intervals
from creg_tools.estimation.curves import (
    Curve,
    Matchup,
    Reading,
    at_common_recall,
    at_nearest_recalls,
    is_clearly_faster,
)
from creg_tools.estimation.intervals import Estimate

Json = dict[str, Any]

# With fewer rounds, an interval is too unsteady to stop timing anything on its word.
_ROUNDS_BEFORE_DROPPING = 3
# Sooner, or where the interval is still wide, a lead in every round must be far beyond the noise.
_HOPELESS_AFTER_ONE_ROUND = 2.0
_HOPELESS_AFTER_MORE = 1.25


def _curve(run: Json) -> Curve:
    return Curve(
        Reading(
            point["recall"],
            intervals.mean_speed(point["qps_rounds"]) if point["qps_rounds"] else None,
            point.get("distance_computations"),
            point.get("hops"),
            point["ladder"],
            point["retired"],
        )
        for point in run["points"]
    )


def bounds_of(estimate: Estimate | None) -> Json | None:
    if not estimate:
        return None
    return {"value": estimate.value, "low": estimate.low, "high": estimate.high}


def _ratio(ours: Curve, theirs: Curve | None, recall: float) -> Json | None:
    matchup = at_common_recall(ours, theirs, recall) if theirs else None
    if not matchup or not (bounds := bounds_of(matchup.speed_ratio)):
        return None
    return {"recall": matchup.ours.recall, **bounds, "median": bounds["value"]}


def _target(curve: Curve, recall: float, reference: Curve | None, fresh: Curve | None) -> Json:
    reading, counts = curve.speed_at(recall), curve.counts_at(recall)
    if not reading or not reading.qps:
        return {"recall": recall, "kind": "unreached"}
    counted = at_common_recall(curve, reference, recall, Curve.counts_at) if reference else None
    return {
        "recall": recall,
        "kind": "above" if reading.recall > recall else "interpolated",
        "measured_recall": reading.recall,
        "qps": reading.qps.value,
        "qps_low": reading.qps.low,
        "qps_high": reading.qps.high,
        "qps_rounds": reading.qps.rounds,
        "distance_computations": counts and counts.distance_computations,
        "hops": counts and counts.hops,
        "ratio": _ratio(curve, reference, recall),
        "distance_ratio": counted and counted.distance_ratio,
        "ratio_to_fresh": _ratio(curve, fresh, recall),
    }


def _is_dropped(reading: Reading, rival: Reading | None) -> bool:
    if not rival or not rival.qps or not reading.qps:
        return False
    rounds = len(reading.qps.rounds)
    if rounds >= _ROUNDS_BEFORE_DROPPING and is_clearly_faster(rival, reading):
        return True
    leads = intervals.speed_ratio(rival.qps, reading.qps).rounds
    hopeless_lead = _HOPELESS_AFTER_MORE if rounds > 1 else _HOPELESS_AFTER_ONE_ROUND
    return min(leads, default=0) > hopeless_lead


class _Review:
    def __init__(self, request: Json) -> None:
        self._request = request
        self._targets: list[float] = request["targets"]
        self._curves = list(map(_curve, request["runs"]))
        self._heats: dict[Reading, int] = {}
        self._ratios: list[Estimate] = []
        for curve, target, recall, matchup in self._watched():
            self._enter(curve, target, recall)
            if matchup and (ratio := matchup.speed_ratio):
                self._ratios.append(ratio)

    def _pairs(self) -> Iterator[tuple[Curve, Curve]]:
        for curve, run in zip(self._curves, self._request["runs"], strict=True):
            yield from ((curve, self._curves[rival]) for rival in run["rivals"])

    def _matchups(self) -> list[tuple[Curve, Curve, float, Matchup]]:
        at_targets = [
            (ours, theirs, target, matchup)
            for (ours, theirs), target in itertools.product(self._pairs(), self._targets)
            if (matchup := at_common_recall(ours, theirs, target))
        ]
        if at_targets and self._request["threshold"] is None:
            return at_targets
        # A gate must judge every pair, and a race in which none reaches a target must end somehow.
        return [
            (ours, theirs, *entry)
            for ours, theirs in self._pairs()
            for entry in at_nearest_recalls(ours, theirs, self._targets).items()
        ]

    def _watched(self) -> Iterator[tuple[Curve, float, float, Matchup | None]]:
        """The readings that must be sharp: a curve, its target, the recall it is read at, and the
        matchup that it is the first half of."""
        for ours, theirs, target, matchup in self._matchups():
            yield ours, target, matchup.ours.recall, matchup
            yield theirs, target, matchup.theirs.recall, None
        for curve, target in itertools.product(self._curves, self._targets):
            if curve.lowest_recall <= target:
                yield curve, target, target, None

    def _enter(self, curve: Curve, target: float, recall: float) -> None:
        """Puts the settings just below a target into one heat, and those above into the next."""
        readings = curve.ladders_at(recall)
        for reading in readings:
            if _is_dropped(reading, readings[0]):
                continue
            # Early noise can make a reading pass over a neighbour that it will need in the end.
            neighbours = curve.neighbours(recall, reading.ladder)
            for point in (*reading.sources, *neighbours):
                heat = 2 * self._targets.index(target) + (point.recall >= recall)
                self._heats.setdefault(point, heat)

    def _point(self, curve: Curve, point: Reading) -> Json:
        other = curve.other_ladder_at(point)
        retired = point.retired or (point not in self._heats and _is_dropped(point, other))
        return {
            "qps": bounds_of(point.qps),
            "heat": self._heats.get(point),
            "retired": retired,
            "beaten": retired or bool(other and other.speed > point.speed),
        }

    def _run(self, curve: Curve, run: Json) -> Json:
        reference, fresh = (
            None if run[key] is None else self._curves[run[key]] for key in ("reference", "fresh")
        )
        best = curve.speed_at(min(max(self._targets), curve.highest_recall))
        return {
            "points": [self._point(curve, point) for point in curve.points],
            "targets": [_target(curve, recall, reference, fresh) for recall in self._targets],
            "builds": [
                {"seconds": bounds_of(intervals.mean_time(seconds)) if len(seconds) > 1 else None}
                for seconds in run["build_seconds"]
            ],
            "best_ladder": best.ladder if best else 0,
        }

    def reply(self) -> Json:
        threshold = self._request["threshold"]

        def is_settled(ratio: Estimate) -> bool:
            clear = threshold is not None and not ratio.low <= threshold <= ratio.high
            return ratio.half_width <= self._request["precision"] or clear

        widths = [ratio.half_width for ratio in self._ratios if ratio.interval]
        return {
            "runs": list(map(self._run, self._curves, self._request["runs"])),
            "half_width": max(widths, default=None),
            "settled": all(map(is_settled, self._ratios)),
        }


def review(request: Json) -> Json:
    return _Review(request).reply()
