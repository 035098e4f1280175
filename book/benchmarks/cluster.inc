| Figure | Measured | Target |
|---|--:|---|
| 6,391,486 trials on two threads | 60.8 s |  |
| The same on two Dask workers, just started, against threads | 0.837× | at most 1.15× |
| So 1e8 trials on Dask workers take | 0.443 core-hours |  |
| On 64 such cores, if they scale as these two do | 0.415 minutes |  |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
