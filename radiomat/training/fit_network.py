"""Fitting a network: several seeded starts, of which the best is taken to convergence."""

from collections.abc import Callable

import numpy as np
import torch
from threadpoolctl import threadpool_limits

from radiomat.materials import Pann, Point
from radiomat.training.loss import Loss
from radiomat.training.optimizers import OPTIMIZERS
from radiomat.training.options import TrainOptions

ITERATIONS_PER_START = 120
FINAL_ITERATIONS = 800


def fit_network(
    points: tuple[Point, ...], options: TrainOptions, on_start: Callable[[int, Pann], None]
) -> Pann:
    """`on_start` gets the number of finished starts, and the best law so far."""
    loss, optimize = Loss(points, options), OPTIMIZERS[options.optimizer]
    random = np.random.default_rng(options.seed)
    threads = torch.get_num_threads()
    # One thread is the fastest for such small matrices, and makes the result independent of the core count.
    torch.set_num_threads(1)
    try:
        with threadpool_limits(1), torch.enable_grad():
            found = []
            for number in range(1, options.starts + 1):
                found.append(optimize(loss, loss.network.start(random), ITERATIONS_PER_START))
                best = min(found, key=loss.value)
                on_start(number, loss.to_law(best))
            return loss.to_law(optimize(loss, best, FINAL_ITERATIONS))
    finally:
        torch.set_num_threads(threads)
