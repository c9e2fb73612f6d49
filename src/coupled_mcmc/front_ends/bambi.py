"""A Bambi model as a target: its inner PyMC model, reporting what Bambi's own `fit` would."""

import re
from dataclasses import replace
from typing import Any

from coupled_mcmc.front_ends.pymc.model import PyMCTarget

_OFFSET = "_offset"  # ends the name of a group effect's non-centred form
_SETTINGS = "prior", "alias", "hyperprior_alias"  # of a component or a term


def _intercepts(model: Any) -> dict[str, Any]:
    """Bambi centres the predictors inside its model. These are the intercepts for the predictors as given."""
    import pytensor.tensor as pt
    from bambi.utils import get_aliased_name

    inner, intercepts = model.backend.model, {}
    for built in model.backend.distributional_components.values():
        if (design := built.design_matrix_without_intercept) is not None:
            name, terms = get_aliased_name(built.component.intercept_term), built.component.common_terms
            slopes = [inner[get_aliased_name(term)] for term in terms.values()]
            rows = pt.concatenate([each.reshape((-1, inner[name].size)) for each in slopes])
            intercepts[name] = inner[name] - pt.dot(design.mean(axis=0), rows).reshape(inner[name].shape)
    return intercepts


def _graph_of(model: Any) -> Any:
    from coupled_mcmc.front_ends.pymc.graph import read_model

    if not model.built:
        model.build()
    inner, intercepts = model.backend.model, _intercepts(model)
    # The response's own parameters, such as mu, have an entry for each observation.
    dims = inner.named_vars_to_dims
    derived = {each.name: each for each in inner.deterministics if "__obs__" not in dims.get(each.name, ())}
    offsets = {name + _OFFSET: name for name in derived if name + _OFFSET in inner.named_vars}
    reported = {each.name: each for each in inner.free_RVs if each.name not in offsets} | derived | intercepts
    return replace(read_model(inner, reported), stand_ins=offsets | {name: name for name in intercepts})


def _on_table(model: Any, table: Any) -> Any:
    """The same model, with the same priors and aliases, on other data."""
    import bambi

    dtypes = model.data.dtypes.items()
    kinds = {name: kind for name, kind in dtypes if kind.name == "category" and name in table}
    shared = "family", "potentials", "dropna", "noncentered", "center_predictors"
    options = {name: getattr(model, name) for name in shared}
    known = model.components[model.family.likelihood.parent].design.env.namespace
    words = re.findall(r"\w+", " ".join(model.formula.get_all_formulas()))
    namespace = {word: known[word] for word in words if word in known and word not in table}
    other = bambi.Model(model.formula, table.astype(kinds), extra_namespace=namespace, **options)
    for name, component in model.components.items():
        pairs = [(component, other.components[name])]
        pairs += [(term, pairs[0][1].terms[key]) for key, term in getattr(component, "terms", {}).items()]
        for ours, theirs in pairs:
            for setting in (each for each in _SETTINGS if getattr(ours, each, None)):
                setattr(theirs, setting, getattr(ours, setting))
    return other


class BambiTarget(PyMCTarget):
    def __init__(self, model: Any) -> None:
        super().__init__(_graph_of(model))
        self._bambi = model

    def for_tables(self, tables: list[Any] | None) -> tuple[PyMCTarget, list[dict[str, Any]]]:
        """One target that serves all these tables, and its data for each."""
        from coupled_mcmc.front_ends.pymc.constants import with_differing_constants_as_data

        if tables is None or not all(hasattr(each, "columns") for each in tables):
            raise TypeError("for a Bambi model, data must be a list of pandas DataFrames")
        graphs = (_graph_of(_on_table(self._bambi, each)) for each in tables)
        graph, values = with_differing_constants_as_data(graphs)
        return PyMCTarget(graph), values


def from_bambi(model: Any) -> PyMCTarget:
    """Turn a Bambi model into a target. This needs the extra `coupled-mcmc[bambi]`.

    Results have the parameters, names and coordinates that `model.fit()` gives, so you can pass their
    `to_arviz()` to `model.predict` and `bambi.interpret`. For multiple imputation, give `posterior` a list of
    completed tables as its `data`.

    Parameters
    ----------
    model
        A `bambi.Model`. It is built first, if it has not been.

    Returns
    -------
    Target
        The model's posterior, as from `from_pymc`.

    Examples
    --------
    >>> import bambi, pandas as pd
    >>> model = bambi.Model("y ~ x", pd.DataFrame({"x": [1, 2, 3, 4], "y": [2.1, 3.9, 6.2, 7.8]}))
    >>> sorted(cm.from_bambi(model).names)
    ['Intercept', 'sigma', 'x']
    """
    try:
        import bambi
    except ImportError as error:
        raise ImportError("from_bambi needs Bambi: pip install 'coupled-mcmc[bambi]'") from error
    if not isinstance(model, bambi.Model):
        raise TypeError(f"model must be a bambi.Model, not a {type(model).__name__}")
    return BambiTarget(model)
