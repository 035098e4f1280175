| Figure | Measured | Target |
|---|--:|---|
| Reading a grid with a column for each item, 2,000 columns | 1.16× | at most 2× |
| Reading a grid with a column for each worker, 2,000 columns | 0.982× | at most 2× |
| Reading a Google Forms export, 2,000 columns | 1.55× | at most 2× |
| Reading a Qualtrics export, 2,000 columns | 1.56× | at most 2× |
| Reading a Mechanical Turk export with a slot for each item, 2,000 columns | 1.82× | at most 2× |
| Reading a grid with a column for each item, 20,000 columns | 0.913× | at most 2× |
| Reading a grid with a column for each worker, 20,000 columns | 0.939× | at most 2× |
| Reading a Google Forms export, 20,000 columns | 0.899× | at most 2× |
| Reading a Qualtrics export, 20,000 columns | 1.087× | at most 2× |
| Reading a Mechanical Turk export with a slot for each item, 20,000 columns | 1.61× | at most 2× |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
