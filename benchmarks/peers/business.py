"""Predicts quantiles of a mixed table with scikit-learn's histogram boosting, one model for each.

Usage: business.py <table.csv[.gz]> <level,level,...> <seed>
The label is the last column, and the last fifth of the rows is the test set.
Prints the seconds to fit, then the sorted quantiles of each test row.
"""
import sys
import time

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor

# The booster takes no more categories than it has bins. The rarer ones count as missing.
MOST_CATEGORIES = 255
MOST_TREES = 1000


def main(path, levels, seed):
    table = pd.read_csv(path, keep_default_na=False, na_values=[""])
    training = len(table) - len(table) // 5
    is_text = [table[name].dtype == object for name in table.columns[:-1]]
    for name in table.columns[:-1][is_text]:
        commonest = table[name][:training].value_counts().index[:MOST_CATEGORIES]
        table[name] = table[name].map({word: code for code, word in enumerate(commonest)})
    rows = table.to_numpy(dtype=float)
    start = time.perf_counter()
    models = [
        HistGradientBoostingRegressor(
            loss="quantile", quantile=float(level), max_iter=MOST_TREES, early_stopping=True, categorical_features=is_text, random_state=int(seed)
        ).fit(rows[:training, :-1], rows[:training, -1])
        for level in levels.split(",")
    ]
    seconds = time.perf_counter() - start
    quantiles = np.sort([model.predict(rows[training:, :-1]) for model in models], axis=0)
    print(seconds, *quantiles.T.ravel())


if __name__ == "__main__":
    main(*sys.argv[1:])
