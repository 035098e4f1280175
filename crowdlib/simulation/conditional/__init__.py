"""The conditional estimator. Either loop fills in a `ledger`, and `runner` turns it into an estimate."""
