| Figure | Measured | Target |
|---|--:|---|
| rank on InstEval (73,421 ratings) | 1.82 s | at most 5 s |
| rank on 50,000 ratings, 5,000 items, 2,000 workers | 3.16 s | at most 10 s |
| rank on 1,000,000 ratings, 50,000 items, 20,000 workers | 16.9 s | at most 120 s |
| Its peak memory | 513 MB | at most 4,000 MB |
| Refusing 2,000 rows of 1,000 unnamed columns, over ranking 100,000 scores | 1.98× | at most 3× |
| `crowdlib --help` | 0.0574 s | at most 0.5 s |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
