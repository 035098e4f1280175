| Figure | Measured | Target |
|---|--:|---|
| N = 256, σa/σ = 3, K = 8: error in 12 rounds, at 2.04 scores an item | 2.2% | at most 2.3% |
| In 6 rounds, over bGKA's at its cost for threshold 0.01 (0.92 to 1.00) | 0.958× | at most 1× |
| N = 20, σa/σ = 0.3, K = 8: the worst of 1.00, 0.99, 0.94, 0.92, 0.98 | 1× | at most 1.05× |
| N = 20, σa/σ = 1, K = 8: the worst of 1.00, 0.94, 0.94, 0.89, 0.92 | 1× | at most 1.05× |
| N = 20, σa/σ = 3, K = 8: the worst of 1.00, 0.99, 0.96, 0.99, 0.99 | 1× | at most 1.05× |
| N = 100, σa/σ = 0.3, K = 8: the worst of 1.00, 1.01, 0.92, 0.97, 0.94 | 1.008× | at most 1.05× |
| N = 100, σa/σ = 1, K = 8: the worst of 1.00, 0.89, 0.83, 0.77, 0.80 | 1× | at most 1.05× |
| N = 100, σa/σ = 3, K = 8: the worst of 1.00, 0.90, 0.84, 0.87, 0.91 | 1× | at most 1.05× |
| N = 500, σa/σ = 0.3, K = 8: the worst of 1.00, 0.95, 0.84, 0.94, 0.94 | 1× | at most 1.05× |
| N = 500, σa/σ = 1, K = 8: the worst of 1.00, 0.81, 0.73, 0.59, 0.74 | 1× | at most 1.05× |
| N = 500, σa/σ = 3, K = 8: the worst of 1.00, 0.70, 0.89, 0.90, 1.00 | 1× | at most 1.05× |
| N = 60, σa/σ = 0.5, K = 6: the worst of 1.00, 0.98, 0.91, 0.86, 0.83 | 1× | at most 1.05× |
| N = 60, σa/σ = 1, K = 6: the worst of 1.00, 0.91, 0.87, 0.81, 0.85 | 1× | at most 1.05× |
| N = 100, σa/σ = 0.35, K = 14: the worst of 1.00, 1.00, 0.86, 0.83, 0.91 | 1× | at most 1.05× |
| The mean of all 60 ratios | 0.913× | at most 1× |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
