"""The least that anyone could do with an inventory: read it, apply one power law, and add up. It checks nothing."""

import sys

import pandas as pd

trees = pd.read_csv(sys.argv[1])
print((0.1 * trees["dbh_cm"] ** 2.4).sum())
