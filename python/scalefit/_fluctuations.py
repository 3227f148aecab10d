"""The covariance of pyerrors' Obs, from the fluctuations that they hold.

`pyerrors.covariance` knows no lag but zero, and does not weigh the ensembles. Here each ensemble gives its own
correlations, over the window that `gamma_method` chose, and its own share of the errors.
"""

from typing import Any

import numpy as np

from ._arrays import Floats
from ._errors import ScalefitError

# A window longer than this share of a chain would leave too few of them to estimate a correlation.
LONGEST_WINDOW = 1 / 20


def covariance_of_obs(observables: list[Any]) -> Floats:
    # Its parameters are the user's to choose, and it would change their objects.
    if not all(hasattr(observable, "e_dvalue") for observable in observables):
        raise ScalefitError("means: an Obs has no error yet. Call gamma_method() on each of them first")
    covariance = np.zeros((len(observables),) * 2)
    for source in dict.fromkeys(name for observable in observables for name in observable.e_names):
        places = [place for place, own in enumerate(observables) if source in own.e_names]
        members = [observables[place] for place in places]
        is_given = source in members[0].covobs
        covariance[np.ix_(places, places)] += (_of_given if is_given else _of_ensemble)(source, members)
    return covariance


def _of_given(source: str, members: list[Any]) -> Floats:
    gradients = np.array([member.covobs[source].grad.ravel() for member in members])
    return np.asarray(gradients @ members[0].covobs[source].cov @ gradients.T, np.float64)


def _of_ensemble(ensemble: str, members: list[Any]) -> Floats:
    window = 4 * max(member.e_windowsize[ensemble] for member in members)
    products = np.zeros((len(members),) * 2)
    for chain in dict.fromkeys(name for member in members for name in member.e_content[ensemble]):
        having = [(row, member) for row, member in enumerate(members) if chain in member.deltas]
        steps = np.unique(np.concatenate([member.idl[chain] for _, member in having]))
        length = max(1, min(window, int(LONGEST_WINDOW * len(steps))))
        # Sums over a sliding window count each lag with a triangular weight, which keeps the matrix positive.
        fluctuations = np.zeros((len(members), len(steps) + 2 * length))
        for row, member in having:
            fluctuations[row, length + np.searchsorted(steps, member.idl[chain])] = member.deltas[chain]
        running = fluctuations.cumsum(axis=1)
        sums = running[:, length:] - running[:, :-length]
        products += sums @ sums.T / length
    errors, spreads = (
        np.array([member.e_dvalue[ensemble] for member in members]),
        np.sqrt(products.diagonal()),
    )
    scales = np.divide(errors, spreads, out=np.zeros(len(members)), where=spreads > 0)
    return np.asarray(products * np.outer(scales, scales), np.float64)
