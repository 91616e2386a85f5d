"""Scores one anomaly set with scikit-learn's detectors, on z-scored columns.

Usage: anomalies.py <set.csv[.gz]> <clean|contaminated> <seed> [forest]
Prints "ROC-AUC average-precision seconds" for the isolation forest, then, unless "forest" is given, for 5 nearest neighbours.
"""

import sys
import time

import numpy as np
from sklearn.ensemble import IsolationForest
from sklearn.metrics import average_precision_score, roc_auc_score
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import StandardScaler


def isolation_forest(train, test, seed):
    forest = IsolationForest(n_estimators=100, random_state=seed).fit(train)
    return -forest.score_samples(train if test is None else test)


def nearest_neighbours(train, test, _seed):
    # Given no query rows, scikit-learn leaves each training row out of its own neighbours.
    distances, _ = NearestNeighbors(n_neighbors=5).fit(train).kneighbors(test)
    return distances[:, -1]


def main(path, protocol, seed, only=None):
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    rows, labels = table[:, :-1], table[:, -1]
    scaler = StandardScaler()
    if protocol == "clean":
        chosen = np.zeros(len(rows), dtype=bool)
        chosen[np.flatnonzero(labels == 0)[::2]] = True
        train = scaler.fit_transform(rows[chosen])
        test, labels = scaler.transform(rows[~chosen]), labels[~chosen]
    else:
        train, test = scaler.fit_transform(rows), None

    for detector in (isolation_forest,) if only == "forest" else (isolation_forest, nearest_neighbours):
        start = time.perf_counter()
        scores = detector(train, test, int(seed))
        seconds = time.perf_counter() - start
        print(roc_auc_score(labels, scores), average_precision_score(labels, scores), seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
