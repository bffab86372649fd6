import math

import numpy as np
import pytest

from creg_tools.estimation.intervals import Estimate
from creg_tools.report import growth, testing

SIZES = (10**4, 10**5, 10**6)


def test_recovers_a_known_curve_and_leaves_above_targets_out(tmp_path):
    early = testing.run("crEG", 5, base_count=1000, recalls=[0.999])
    study = testing.study([early, *testing.scaling_runs(0.2, SIZES)], "scalability")
    samples = growth.query_samples(testing.loaded(tmp_path, study).runs, 0.99)
    fit = growth.fit(samples)
    assert [sample.above for sample in samples] == [True, False, False, False]
    assert fit.exponent.value == pytest.approx(0.2)
    assert fit.seconds(1e9) == pytest.approx(1e-5 * 1e9**0.2 * math.log(1e9**0.2))
    assert growth.fit(samples[:3]) is None


def test_intervals_cover_the_truth_19_times_in_20():
    random = np.random.default_rng(1)

    def truth(n):
        return n**0.1 * math.log(n)

    def noisy_fit():
        sizes = (*SIZES, 30_000, 300_000)
        times = [Estimate(truth(n) * random.lognormal(0, 0.1)) for n in sizes]
        return growth.fit([growth.Sample(None, *pair) for pair in zip(sizes, times, strict=True)])

    fits = [noisy_fit() for _ in range(600)]
    assert 0.92 < np.mean([f.exponent.low < 0.1 < f.exponent.high for f in fits]) < 0.98
    far = [f.predict(1e9) for f in fits]
    assert 0.92 < np.mean([p.low < truth(1e9) < p.high for p in far]) < 0.98
