| Figure | Measured | Target |
|---|--:|---|
| Simulated, 10 items, 3 scores each, σa/σ = 0.3: stated 29.7%, right 25.5% ± 2.2 of 1,500 | 4.2 points | -7 to 5 points |
| Simulated, 10 items, 3 scores each, σa/σ = 1: stated 50.8%, right 56.7% ± 2.4 of 1,500 | -5.82 points | -7 to 5 points |
| Simulated, 10 items, 3 scores each, σa/σ = 3: stated 81.2%, right 82.7% ± 1.7 of 1,500 | -1.51 points | -7 to 5 points |
| Simulated, 200 items, 3 scores each, σa/σ = 0.3: stated 6.3%, right 7.8% ± 2.3 of 500 | -1.5 points | -7 to 5 points |
| Simulated, 200 items, 3 scores each, σa/σ = 1: stated 37.1%, right 37.0% ± 3.9 of 500 | 0.0913 points | -7 to 5 points |
| Simulated, 200 items, 3 scores each, σa/σ = 3: stated 74.2%, right 70.2% ± 3.5 of 500 | 4.02 points | -7 to 5 points |
| Simulated, 10 items, adaptive, σa/σ = 0.3: stated 39.2%, right 34.6% ± 4.0 of 500 | 4.61 points | -7 to 5 points |
| Simulated, 10 items, adaptive, σa/σ = 1: stated 70.6%, right 74.0% ± 3.4 of 500 | -3.37 points | -7 to 5 points |
| Simulated, 10 items, adaptive, σa/σ = 3: stated 92.1%, right 91.2% ± 2.0 of 500 | 0.924 points | -7 to 5 points |
| Simulated, 100 items, adaptive, σa/σ = 0.3: stated 23.1%, right 19.7% ± 4.1 of 300 | 3.42 points | -7 to 5 points |
| Simulated, 100 items, adaptive, σa/σ = 1: stated 73.3%, right 73.7% ± 4.2 of 300 | -0.385 points | -7 to 5 points |
| Simulated, 100 items, adaptive, σa/σ = 3: stated 93.9%, right 94.0% ± 2.1 of 300 | -0.134 points | -7 to 5 points |
| InstEval, 12 items, 3 scores each: stated 28.6%, right 29.5% ± 2.8 of 1,000 | -0.867 points | -7 to 5 points |
| InstEval, 12 items, 10 scores each: stated 42.5%, right 46.1% ± 3.0 of 1,000 | -3.6 points | -7 to 5 points |
| MovieLens, 12 items, 3 scores each: stated 26.1%, right 21.3% ± 2.5 of 1,000 | 4.77 points | -7 to 5 points |
| MovieLens, 12 items, 10 scores each: stated 36.9%, right 34.1% ± 2.9 of 1,000 | 2.83 points | -7 to 5 points |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
