| Figure | Measured | Target |
|---|--:|---|
| Reading a grid with a column for each item, 2,000 columns | 1.28× | at most 2× |
| Reading a grid with a column for each worker, 2,000 columns | 0.99× | at most 2× |
| Reading a Google Forms export, 2,000 columns | 1.39× | at most 2× |
| Reading a Qualtrics export, 2,000 columns | 1.63× | at most 2× |
| Reading a Mechanical Turk export with a slot for each item, 2,000 columns | 1.82× | at most 2× |
| Reading a grid with a column for each item, 20,000 columns | 0.942× | at most 2× |
| Reading a grid with a column for each worker, 20,000 columns | 0.758× | at most 2× |
| Reading a Google Forms export, 20,000 columns | 1.15× | at most 2× |
| Reading a Qualtrics export, 20,000 columns | 1.21× | at most 2× |
| Reading a Mechanical Turk export with a slot for each item, 20,000 columns | 1.88× | at most 2× |

Measured on 2 cores (Intel(R) Xeon(R) Processor @ 2.00GHz), Linux, Python 3.11.2, NumPy 2.4.6, Numba 0.68.1.
