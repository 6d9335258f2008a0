"""Two ways to minimise the loss while no weight goes negative. Each improves a vector of parameters."""

import numpy as np
from scipy.optimize import Bounds, minimize

from radiomat.arrays import Floats
from radiomat.training.loss import Loss

#: A fit has converged once a step gains less than this share of the loss.
TOLERANCE = 1e-8
#: Unused weights stop here, far from the denormal numbers that are slow to compute with.
SMALLEST_WEIGHT = 1e-30
LARGEST_LOG_STEP = 3.0
DAMPING_RANGE = (1e-13, 1e6)


def levenberg_marquardt(loss: Loss, parameters: Floats, iterations: int) -> Floats:
    """Trust-region least squares on the biases and the logarithms of the weights."""
    is_bias = loss.network.is_bias
    value, damping = loss.value(parameters), 1e-2
    for _ in range(iterations):
        residuals, jacobian = loss.residuals_and_jacobian(parameters)
        chain = np.where(is_bias, 1, parameters)
        while True:
            diagonal = loss.ridge * chain**2 + damping
            step = _step(jacobian * chain, residuals, diagonal, loss.ridge * chain * parameters)
            factor = np.exp(step.clip(-LARGEST_LOG_STEP, LARGEST_LOG_STEP))
            trial = np.where(is_bias, parameters + step, np.maximum(parameters * factor, SMALLEST_WEIGHT))
            gain = value - loss.value(trial)
            if gain > 0:
                break
            damping *= 2.5
            if damping > DAMPING_RANGE[1]:
                return parameters
        parameters, value, damping = trial, value - gain, max(damping / 2, DAMPING_RANGE[0])
        if gain < TOLERANCE * value:
            break
    return parameters


def _step(K: Floats, residuals: Floats, diagonal: Floats, pull: Floats) -> Floats:
    """Solve (KᵀK + diagonal) step = −(Kᵀ residuals + pull), on the shorter side of K.

    Woodbury's identity keeps the cost linear in the number of parameters. SciPy's least squares is cubic
    in it, which takes minutes from about 16-16 on.
    """
    if K.shape[1] <= K.shape[0]:
        return -np.linalg.solve(K.T @ K + np.diag(diagonal), K.T @ residuals + pull)
    free, scaled = -pull / diagonal, K / diagonal
    return free - scaled.T @ np.linalg.solve(np.eye(len(K)) + scaled @ K.T, residuals + K @ free)


def slsqp(loss: Loss, parameters: Floats, iterations: int) -> Floats:
    """The paper's optimizer, with the weights bounded at zero."""
    lowest = np.where(loss.network.is_bias, -np.inf, 0)
    # An iteration of SLSQP is cheaper than one of Levenberg-Marquardt, and gains less.
    settings = {"maxiter": 4 * iterations, "ftol": 1e-14}
    found = minimize(
        loss.value_and_gradient, parameters, jac=True, method="SLSQP", bounds=Bounds(lowest), options=settings
    )
    return min(parameters, np.maximum(found.x, lowest), key=loss.value)


OPTIMIZERS = {"lm": levenberg_marquardt, "slsqp": slsqp}
