| Figure | Measured | Target |
|---|--:|---|
| 200 items, 300 scores, correlation 0: regret 0.196, over the schedule's (± 0.08) | 1.23× | at most 1.35× |
| 200 items, 300 scores, correlation 0: stated 54.6%, right 52.1% ± 0.6 | 2.41 points | -7 to 5 points |
| 200 items, 300 scores, correlation 0.5: regret 0.096, over the schedule's (± 0.08) | 1.032× |  |
| 200 items, 300 scores, correlation 0.5: stated 65.8%, right 64.8% ± 0.6 | 1.017 points | -7 to 5 points |
| 200 items, 300 scores, correlation 0.8: regret 0.062, over the schedule's (± 0.12) | 1.24× |  |
| 200 items, 300 scores, correlation 0.8: stated 70.9%, right 70.4% ± 0.5 | 0.48 points | -7 to 5 points |
| 200 items, 300 scores, correlation -0.8: regret 0.083, over the schedule's (± 0.14) | 1.65× |  |
| 200 items, 300 scores, correlation -0.8: stated 66.9%, right 66.7% ± 0.6 | 0.156 points | -7 to 5 points |
| 1,000 items, 600 scores, correlation 0: regret 0.442, over the schedule's (± 0.09) | 1.12× | at most 1.35× |
| 1,000 items, 600 scores, correlation 0: stated 21.4%, right 17.8% ± 1.6 | 3.66 points | -7 to 5 points |
| 1,000 items, 600 scores, correlation 0.5: regret 0.146, over the schedule's (± 0.14) | 1.069× |  |
| 1,000 items, 600 scores, correlation 0.5: stated 47.1%, right 48.0% ± 1.8 | -0.904 points | -7 to 5 points |
| 1,000 items, 600 scores, correlation 0.8: regret 0.057, over the schedule's (± 0.19) | 1.18× |  |
| 1,000 items, 600 scores, correlation 0.8: stated 64.1%, right 66.3% ± 1.0 | -2.17 points | -7 to 5 points |
| 1,000 items, 600 scores, correlation -0.8: regret 0.083, over the schedule's (± 0.23) | 1.74× |  |
| 1,000 items, 600 scores, correlation -0.8: stated 57.4%, right 59.0% ± 1.3 | -1.62 points | -7 to 5 points |
| The mean of the six ratios with a correlation of 0 or more | 1.14× | at most 1.15× |
| Gaussian qualities, D = 0.1: truly within D, of the 208 of 300 that stopped at 95% (± 1.6) | 98.6% | at least 92% |
| Scores with `within`, and without: 1,359 ± 72 against 1,470 ± 123 | 0.924× |  |
| Gaussian qualities, D = 0.25: truly within D, of the 94 of 100 that stopped at 95% (± 3.6) | 96.8% | at least 92% |
| Scores with `within`, and without: 885 ± 79 against 1,470 ± 123 | 0.602× |  |
| Two leaders 0.01 apart, D = 0.1: truly within D, of the 63 of 100 that stopped at 95% (± 3.1) | 98.4% | at least 92% |
| Scores with `within`, and without: 1,338 ± 110 against 1,629 ± 111 | 0.821× |  |
| Two leaders 0.01 apart, D = 0.25: truly within D, of the 90 of 100 that stopped at 95% (± 4.7) | 94.4% | at least 92% |
| Scores with `within`, and without: 840 ± 65 against 1,629 ± 111 | 0.515× |  |

Measured on 2 cores (Intel(R) Xeon(R) Processor @ 2.60GHz), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
