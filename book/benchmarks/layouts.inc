| Figure | Measured | Target |
|---|--:|---|
| Reading a grid with a column for each item, 2,000 columns | 1.1× | at most 2× |
| Reading a grid with a column for each worker, 2,000 columns | 1.037× | at most 2× |
| Reading a Google Forms export, 2,000 columns | 1.4× | at most 2× |
| Reading a Qualtrics export, 2,000 columns | 1.41× | at most 2× |
| Reading a Mechanical Turk export with a slot for each item, 2,000 columns | 1.69× | at most 2× |
| Reading a grid with a column for each item, 20,000 columns | 0.967× | at most 2× |
| Reading a grid with a column for each worker, 20,000 columns | 0.935× | at most 2× |
| Reading a Google Forms export, 20,000 columns | 1.15× | at most 2× |
| Reading a Qualtrics export, 20,000 columns | 1.2× | at most 2× |
| Reading a Mechanical Turk export with a slot for each item, 20,000 columns | 1.65× | at most 2× |

Measured on 2 cores (Intel(R) Xeon(R) Processor @ 2.00GHz), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
