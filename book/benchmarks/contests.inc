| Figure | Measured | Target |
|---|--:|---|
| Jester, 14 scores an item: regret in 1 round, ± 0.083 of 200 | 0.663 |  |
| In 2 rounds at threshold 0.001, ± 0.024 of 900 (1,400 scores; 0% decided with a leader under 50%; 0% of tasks under 3 items) | 0.343 | at most 0.38 |
| In 3 rounds at threshold 0.001, ± 0.02 of 900 (1,400 scores; 0% decided with a leader under 50%; 0% of tasks under 3 items) | 0.258 | at most 0.28 |
| In 2 rounds at threshold 0.01, ± 0.088 of 100 (1,400 scores; 0% decided with a leader under 50%; 0% of tasks under 3 items) | 0.405 | at most 0.66 |
| In 3 rounds at threshold 0.01, ± 0.054 of 100 (1,400 scores; 0% decided with a leader under 50%; 0% of tasks under 3 items) | 0.256 | at most 0.66 |
| 60 items, 12 judges, 240 scores: regret in 1 round, ± 0.032 of 400 | 0.226 |  |
| 60 items, 12 judges, 240 scores: regret in 3 rounds, ± 0.013 of 800 | 0.102 | at most 0.105 |
| The first batch for 2,000 items and 300 judges | 0.358 s | at most 10 s |
| The second batch for 2,000 items and 300 judges | 1.03 s | at most 10 s |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
