| Figure | Measured | Target |
|---|--:|---|
| With bias (K = 8, O_max = 256): a compiled trial | 48.9 µs |  |
| The same in the paper's formulation | 2.1 s |  |
| Rounds in the baseline's sample, against the long-run mean | 1.17× |  |
| Speed against the paper's formulation | 42,905× | at least 5,000× |
| Time with O_max = 4, against O_max = 256 | 1.93× | at most 5× |
| Without bias (K = 4): a compiled trial | 16.6 µs |  |
| Its time against NumPy drawing 700 normal variates | 1.78× | at most 8× |
| Speed of two threads against one | 1.88× | at least 1.7× |
| Conditional estimator (K = 8): precision per second against counting | 4.07× | at least 3× |
| Its interval for an error of 1e-07 (16 spaced items, 200,000 contests), ± | 3.93% | at most 15% |
| Peak memory of a million trials against ten thousand | 1× | at most 1.05× |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
