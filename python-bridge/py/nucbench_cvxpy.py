"""Solves with the CVXPY solver that the argument names. Only the call of that solver is timed."""

import importlib
import importlib.metadata
import math
import os
import sys
from typing import Any, NamedTuple, Optional, Tuple

WHICH_PYTHON = "NUCBENCH_PYTHON names the Python to use"
THREADS = os.environ.get("OMP_NUM_THREADS", "1")
# Clarabel's threads, which must be capped before it loads.
os.environ["RAYON_NUM_THREADS"] = THREADS

try:
    import cvxpy as cp
except ImportError as error:
    sys.exit(f"{sys.executable} cannot import CVXPY ({error}); pip install cvxpy. {WHICH_PYTHON}")

import numpy as np

import nucbench

# Below this, rounding keeps residuals from falling, and SCS iterates until its time is up.
SMALLEST_RESIDUAL = 1e-10
LARGEST_RESIDUAL = 1e-3
# The verdict by which the harness knows a timeout, as in solvers/stopping.ts.
OUT_OF_TIME = "time limit"


class Model(NamedTuple):
    program: cp.Problem
    X: cp.Variable
    unit_of_X: float
    # The error allowed in the model's objective, and that as a share of a bound on the optimum.
    gap: float
    relative_gap: float


def build_model(problem: nucbench.Problem) -> Model:
    """In units where Λ and H have entries near 1, since solvers' tests are partly absolute."""
    unit_of_H = math.sqrt(np.mean(problem.H**2)) or 1.0
    factors = problem.diagonal[:, None] * (1 if problem.weights is None else problem.weights)
    unit_of_diagonal = math.exp(np.mean(np.log(factors)))
    unit_of_X = unit_of_H / unit_of_diagonal
    diagonal, H = factors / unit_of_diagonal, problem.H / unit_of_H
    loss_at_zero, full_norm = np.sum(H**2) / 2, np.linalg.norm(H / diagonal, "nuc")

    X = cp.Variable(H.shape)
    misfit, norm = cp.multiply(diagonal, X) - H, cp.normNuc(X)
    if problem.lambda_ is not None:
        lambda_ = problem.lambda_ * unit_of_X / unit_of_H**2
        objective, constraints = cp.sum_squares(misfit) / 2 + lambda_ * norm, []
        unit, bound = unit_of_H**2, min(loss_at_zero, lambda_ * full_norm)
    elif problem.radius is not None:
        objective, constraints = cp.sum_squares(misfit) / 2, [norm <= problem.radius / unit_of_X]
        unit, bound = unit_of_H**2, loss_at_zero
    else:
        objective = norm
        constraints = [cp.norm(misfit, "fro") <= math.sqrt(problem.residual) / unit_of_H]
        unit, bound = unit_of_X, full_norm
    gap = problem.tolerance / unit
    program = cp.Problem(cp.Minimize(objective), constraints)
    return Model(program, X, unit_of_X, gap, gap / (bound or 1))


def settings_for(solver: str, model: Model, seconds: float) -> dict:
    """What the tolerance and the time limit mean to each solver. Any other keeps its defaults."""
    # A residual is no error: at a solution of low rank the error is several times larger, and
    # more so once the referee has moved X inside a constraint.
    constrained = bool(model.program.constraints)
    margin = 30 if constrained else 10
    residual = min(LARGEST_RESIDUAL, max(SMALLEST_RESIDUAL, model.relative_gap / margin))

    def time_limit(name: str) -> dict:
        return {name: max(seconds, 1e-3)} if seconds < math.inf else {}

    if solver == "SCS":
        # With its default rho_x, SCS often finds an X of low rank and then fails to close its gap.
        # Under a constraint it needs fewer iterations from a larger first scale.
        tuning = {"rho_x": 1e-3, **({"scale": 1.0} if constrained else {})}
        return {"eps_abs": residual, "eps_rel": residual, **tuning, **time_limit("time_limit_secs")}
    if solver == "CVXOPT":
        return {"abstol": model.gap, "reltol": model.relative_gap, "feastol": residual}
    if solver == "CLARABEL":
        gaps = {"tol_gap_abs": model.gap, "tol_gap_rel": model.relative_gap}
        return {**gaps, "tol_feas": residual, **time_limit("time_limit")}
    if solver == "MOSEK":
        parameters = {
            "MSK_DPAR_INTPNT_CO_TOL_REL_GAP": min(LARGEST_RESIDUAL, model.relative_gap),
            "MSK_DPAR_INTPNT_CO_TOL_PFEAS": residual,
            "MSK_DPAR_INTPNT_CO_TOL_DFEAS": residual,
            "MSK_IPAR_NUM_THREADS": int(THREADS),
            **time_limit("MSK_DPAR_OPTIMIZER_MAX_TIME"),
        }
        return {"mosek_params": parameters, "accept_unknown": True}
    return {}


def with_options(settings: dict, options: dict) -> dict:
    """The user's options win. `solver` is ours."""
    merged = {**settings, **options}
    merged.pop("solver", None)
    for name, value in options.items():
        # A limit such as `max_iters: 1e6` is a float as written, and the solvers insist on an int.
        if "iter" in name and isinstance(value, float) and value.is_integer():
            merged[name] = int(value)
    if "mosek_params" in settings:
        # CVXPY lets MOSEK's `eps` set only the tolerances that are not named.
        ours = settings["mosek_params"].items()
        kept = {name: value for name, value in ours if not ("eps" in options and "_TOL_" in name)}
        merged["mosek_params"] = {**kept, **options.get("mosek_params", {})}
    return merged


class CvxoptWatcher:
    """CVXPY drops CVXOPT's count, and a point of "unknown" status, which is often right."""

    def __init__(self) -> None:
        import cvxopt.solvers

        self.last: dict = {}
        self._conelp, cvxopt.solvers.conelp = cvxopt.solvers.conelp, self._watched

    def _watched(self, *arguments: Any, **keywords: Any) -> dict:
        self.last = {}
        self.last = self._conelp(*arguments, **keywords)
        return {**self.last, "status": "optimal"} if self.last["status"] == "unknown" else self.last


def solve(
    problem: nucbench.Problem, solver: str, watcher: Optional[CvxoptWatcher]
) -> Tuple[np.ndarray, Optional[int], str]:
    with problem.modelling():
        model = build_model(problem)
        options = dict(problem.options)
        data, chain, inverse = model.program.get_problem_data(solver, solver_opts=options)
    settings = with_options(settings_for(solver, model, problem.seconds_left()), problem.options)
    verbose = settings.pop("verbose", False)

    try:
        result = chain.solve_via_data(model.program, data, False, verbose, settings)
    except (TypeError, ValueError) as error:
        # SCS does not say which setting it dislikes.
        given = {name: value for name, value in problem.options.items() if name != "solver"}
        raise ValueError(f"{error} ({solver}, with the options {given})") from error

    with problem.modelling():
        solution = chain.invert(result, inverse)
    iterations, verdict = solution.attr.get("num_iters"), solution.status
    if watcher:
        iterations, verdict = watcher.last.get("iterations"), watcher.last.get("status", verdict)
    X = (solution.primal_vars or {}).get(model.X.id)
    if X is None:
        raise cp.SolverError(f"{solver} gave no point; its status is {verdict}")
    X = model.unit_of_X * np.reshape(X, problem.shape)
    return X, iterations, verdict if problem.seconds_left() > 0 else OUT_OF_TIME


def takes_semidefinite_cones(solver: str) -> bool:
    try:
        cp.Problem(cp.Minimize(cp.normNuc(cp.Variable((2, 2))))).get_problem_data(solver)
    except cp.SolverError:
        return False
    return True


def version_of(solver: str) -> str:
    try:
        return importlib.import_module(solver.lower()).__version__
    except (ImportError, AttributeError):
        try:
            return importlib.metadata.version(solver.lower())
        except importlib.metadata.PackageNotFoundError:
            return "of unknown version"


def main(solver: str) -> None:
    installed = cp.installed_solvers()
    if solver not in installed or not takes_semidefinite_cones(solver):
        absent = solver not in installed
        fault = f"is not in {sys.executable}" if absent else "takes no semidefinite cone"
        usable = ", ".join(filter(takes_semidefinite_cones, installed)) or "none"
        sys.exit(f"CVXPY's solver {solver} {fault}. Usable there: {usable}; {WHICH_PYTHON}")
    watcher = CvxoptWatcher() if solver == "CVXOPT" else None
    nucbench.serve(
        lambda problem: solve(problem, solver, watcher),
        forms=["penalised", "radius", "residual"],
        version=f"{solver} {version_of(solver)}, CVXPY {cp.__version__}",
        weights=True,
    )


if __name__ == "__main__":
    main(sys.argv[1])
