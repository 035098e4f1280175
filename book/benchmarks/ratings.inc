| Figure | Measured | Target |
|---|--:|---|
| rank on InstEval (73,421 ratings) | 3.62 s | at most 5 s |
| rank on 50,000 ratings, 5,000 items, 2,000 workers | 6.83 s | at most 10 s |
| rank on 1,000,000 ratings, 50,000 items, 20,000 workers | 37.7 s | at most 120 s |
| Its peak memory | 505 MB | at most 4,000 MB |
| `crowdlib --help` | 0.117 s | at most 0.5 s |

Measured on 2 cores (Intel(R) Xeon(R) Processor @ 2.00GHz), Linux, Python 3.11.2, NumPy 2.4.6, Numba 0.68.1.
