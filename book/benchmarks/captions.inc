| Figure | Measured | Target |
|---|--:|---|
| `next --threshold 0` (10.0 votes, right in 89% of 280): regret, ± 0.0022 | 0.00538 | at most 0.009 |
| It states 85%: the gap, ± 3.0 | -3.85 points | -7 to 7 points |
| `next` as it comes (4.1 votes, right in 62% of 280): regret, ± 0.0066 | 0.0361 |  |
| It states 56%: the gap, ± 4.8 | -6.64 points | -7 to 7 points |
| `next --threshold 0 --plain` (9.5 votes, right in 73% of 70): regret, ± 0.0123 | 0.0219 |  |
| It states 99%: the gap, ± 9.9 | 25.6 points |  |
| Halving (10.0 votes, right in 79% of 140): regret, ± 0.0056 | 0.0146 |  |
| bGKA (6.9 votes, right in 78% of 140): regret, ± 0.0086 | 0.0206 |  |
| Uniform (10.0 votes, right in 20% of 1,400): regret, ± 0.0095 | 0.198 |  |
| Uniform (300.0 votes, right in 79% of 1,400): regret, ± 0.0016 | 0.0135 |  |
| Planning a round, over `--plain`, with no workers | 1.46× | at most 3× |
| Planning a round, over `--plain`, with a worker for each task | 0.739× | at most 3× |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
