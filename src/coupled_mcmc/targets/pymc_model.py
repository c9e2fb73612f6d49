"""A PyMC model as a target, through PyTensor's numba functions, so that the whole loop stays compiled."""

import pickle
import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.functions.interpreter import PointFunction
from coupled_mcmc.functions.precompiled import Precompiled
from coupled_mcmc.functions.snapshot import glue
from coupled_mcmc.targets.custom import Target


def _labels(name: str, shape: tuple[int, ...]) -> list[str]:
    return [f"{name}[{', '.join(map(str, index))}]" if index else name for index in np.ndindex(*shape)]


def _compile(point: Any, output: Any) -> PointFunction:
    """A function that numba can absorb, unless PyTensor had to leave some operation to Python."""
    import pymc

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function = pymc.compile([point], [output], mode="NUMBA", on_unused_input="ignore")
    in_python = [str(each.message) for each in caught if "object mode" in str(each.message)]
    compiled = Precompiled(function.vm.jit_fn, obstacle="".join(in_python[:1]))
    return glue(lambda x: compiled(x)[0])


def _in_python(point: Any, outputs: list[Any], start: Floats) -> list[Any]:
    """Evaluate with every index checked, which PyTensor's numba code does not promise."""
    import pytensor

    mode = pytensor.compile.Mode(linker="py", optimizer="None")
    with np.errstate(all="ignore"):
        return pytensor.function([point], outputs, mode=mode, on_unused_input="ignore")(start)


class PyMCTarget(Target):
    """Its points are PyMC's unconstrained values, which `coordinates` names in order."""

    def __init__(self, model: Any) -> None:
        import pytensor
        from pymc.logprob.utils import ParameterValueError
        from pymc.model.transform.optimization import freeze_dims_and_data
        from pymc.pytensorf import join_nonshared_inputs, rewrite_pregrad

        order = [variable.name for variable in model.value_vars]
        initial_point = model.initial_point(random_seed=0)
        self._start = np.concatenate([np.ravel(initial_point[name]) for name in order]).astype(np.float64)
        self.coordinates = tuple(
            label for name in order for label in _labels(name, initial_point[name].shape)
        )
        # Freezing may reorder the variables, so they are looked up by name.
        self._model_copy = frozen = freeze_dims_and_data(model)
        values = {variable.name: variable for variable in frozen.value_vars}
        reported = [variable.name for variable in (*model.free_RVs, *model.deterministics)]
        outputs = [frozen.logp(), *frozen.replace_rvs_by_values([frozen[name] for name in reported])]
        outputs, joined = join_nonshared_inputs(initial_point, outputs, [values[name] for name in order])
        point = pytensor.tensor.tensor("point", dtype="float64", shape=(self._start.size,))
        as_joined = joined.type.filter_variable(point.astype(joined.dtype))
        level, *quantities = pytensor.graph.clone_replace(outputs, {joined: as_joined})

        shapes = [np.shape(value) for value in _in_python(point, quantities, self._start)]
        with suppress(ParameterValueError):  # which only means that the start is outside the support
            _in_python(point, [level], self._start)

        level = rewrite_pregrad(level)
        try:
            gradient = _compile(point, pytensor.grad(level, point))
        except (NotImplementedError, pytensor.gradient.NullTypeGradError):
            gradient = None
        super().__init__(_compile(point, level), gradient, self._start.size, check_gradient=False)
        flat = pytensor.tensor.concatenate([each.astype("float64").ravel() for each in quantities])
        self._constrain = _compile(point, flat)
        self.names = tuple(label for pair in zip(reported, shapes, strict=True) for label in _labels(*pair))

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle  # which comes with PyMC, whose models need it

        return _unpickle, (cloudpickle.dumps(self._model_copy),)

    @property
    def _centre(self) -> Floats:
        return self._start.copy()

    def _constrained(self, points: Floats) -> Floats:
        return np.array([self._constrain(point) for point in points]).reshape(-1, len(self.names or ()))


def _unpickle(model: bytes) -> PyMCTarget:
    return PyMCTarget(pickle.loads(model))


def from_pymc(model: Any = None) -> PyMCTarget:
    """The posterior of a PyMC model, by default the one whose `with` block is open.

    Chains and their starts are on PyMC's unconstrained scale, in the order of the target's `coordinates`.
    Estimates, draws and the argument of a test function are on the constrained scale, in the order of
    its `names`: the free variables, then the Deterministics. The model's data are frozen.
    """
    try:
        import pymc
    except ImportError as error:
        raise ImportError("from_pymc needs PyMC: pip install 'coupled-mcmc[pymc]'") from error
    if model is not None and not isinstance(model, pymc.Model):
        raise TypeError(f"model must be a pymc.Model, not a {type(model).__name__}")
    model = pymc.modelcontext(model)
    if discrete := [model.values_to_rvs[value].name for value in model.discrete_value_vars]:
        raise ValueError(
            f"the kernels need continuous variables, but these are discrete: {', '.join(discrete)}; "
            "sum them out of the model"
        )
    if not model.free_RVs:
        raise ValueError("model has no free variables")
    return PyMCTarget(model)
