"""Predicts quantiles with scikit-learn's gradient boosting, one model for each.

Usage: quantiles.py <data.csv[.gz]> <splits.txt> <number of splits> <level,level,...> <seed>
Prints a line for each split: the seconds to fit, then the sorted quantiles of each test row, in file order.
"""

import sys
import time

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor


def main(data_path, splits_path, count, levels, seed):
    table = np.loadtxt(data_path, delimiter=",", skiprows=1, dtype=np.float32)
    with open(splits_path, encoding="utf-8") as file:
        splits = file.readlines()[: int(count)]

    for split in splits:
        is_test = np.zeros(len(table), dtype=bool)
        is_test[[int(index) for index in split.split()]] = True
        train, test = table[~is_test], table[is_test]

        start = time.perf_counter()
        models = [
            HistGradientBoostingRegressor(loss="quantile", quantile=float(level), random_state=int(seed)).fit(train[:, :-1], train[:, -1])
            for level in levels.split(",")
        ]
        seconds = time.perf_counter() - start

        # Separate models can cross, and sorting never raises their total pinball loss.
        quantiles = np.sort([model.predict(test[:, :-1]) for model in models], axis=0)
        print(seconds, *quantiles.T.ravel())


if __name__ == "__main__":
    main(*sys.argv[1:])
