"""The bundled data sets and the design matrix."""

from importlib.resources import files

import numpy as np
import pytest

from coupled_mcmc.datasets import design_matrix, read_classification, read_series, sonar, svm_observations


def test_svm_observations():
    observations = svm_observations()
    assert observations.shape == (360,)
    assert observations[:2].tolist() == [0.57736515843503899, 0.67913105789337058]


def test_sonar():
    covariates, response = sonar()
    assert covariates.shape == (208, 60)
    assert covariates.sum() == pytest.approx(3510.89, abs=0.005)
    assert response.tolist() == [0] * 97 + [1] * 111


def test_readers_agree_with_the_bundled_data():
    folder = files("coupled_mcmc.datasets")
    np.testing.assert_array_equal(read_series(folder / "svm_observations.csv"), svm_observations())
    for read, bundled in zip(read_classification(folder / "sonar.csv"), sonar(), strict=True):
        np.testing.assert_array_equal(read, bundled)


def test_design_matrix():
    design = design_matrix([[1, 30], [2, 10], [3, 20]])
    np.testing.assert_allclose(design, [[1, -0.5, 0.5], [1, 0, -0.5], [1, 0.5, 0]])


@pytest.mark.parametrize(
    ("covariates", "message"),
    [
        ([1, 2, 3], "must be a matrix"),
        ([[1, 2]], "at least two rows"),
        ([[1, 2], [np.nan, 3]], r"covariates\[1, 0\] is nan"),
        ([[1, 0.1], [2, 0.1], [3, 0.1]], r"covariates\[:, 1\] is constant"),
    ],
)
def test_design_matrix_refuses(covariates, message):
    with pytest.raises(ValueError, match=message):
        design_matrix(covariates)
