| Figure | Measured | Target |
|---|--:|---|
| 3,267,463 trials on two threads | 68.5 s |  |
| The same on two Dask workers, just started, against threads | 1.068× | at most 1.15× |
| So 1e8 trials on Dask workers take | 1.24 core-hours |  |
| On 64 such cores, if they scale as these two do | 1.17 minutes |  |

Measured on 2 cores (Intel(R) Xeon(R) Processor @ 2.00GHz), Linux, Python 3.11.2, NumPy 2.4.6, Numba 0.68.1.
