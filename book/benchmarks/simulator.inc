| Figure | Measured | Target |
|---|--:|---|
| With bias (K = 8, O_max = 256): a compiled trial | 177 µs |  |
| The same in the paper's formulation | 6.64 s |  |
| Rounds in the baseline's sample, against the long-run mean | 1.17× |  |
| Speed against the paper's formulation | 37,522× | at least 5,000× |
| Time with O_max = 4, against O_max = 256 | 1.59× | at most 5× |
| Without bias (K = 4): a compiled trial | 46.4 µs |  |
| Its time against NumPy drawing 700 normal variates | 2.73× | at most 8× |
| Speed of two threads against one | 2.01× | at least 1.7× |
| Conditional estimator (K = 8): precision per second against counting | 5.23× | at least 3× |
| Its interval for an error of 1e-07 (16 spaced items, 200,000 contests), ± | 3.93% | at most 15% |
| Peak memory of a million trials against ten thousand | 1× | at most 1.05× |

Measured on 2 cores (Intel(R) Xeon(R) Processor @ 2.00GHz), Linux, Python 3.11.2, NumPy 2.4.6, Numba 0.68.1.
