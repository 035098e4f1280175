| Figure | Measured | Target |
|---|--:|---|
| Without bias: a readable trial | 19 ms |  |
| Its time against a compiled trial | 939× | at most 1,400× |
| With bias estimated, against without | 1.92× | at most 4× |
| Speed of two processes against one | 1.71× | at least 1.5× |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
