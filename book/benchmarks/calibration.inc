| Figure | Measured | Target |
|---|--:|---|
| Simulated, 10 items, 3 scores each, σa/σ = 0.3: stated 29.7%, right 25.5% ± 2.2 of 1,500 | 4.2 points | -7 to 5 points |
| Simulated, 10 items, 3 scores each, σa/σ = 1: stated 50.8%, right 56.7% ± 2.4 of 1,500 | -5.82 points | -7 to 5 points |
| Simulated, 10 items, 3 scores each, σa/σ = 3: stated 81.2%, right 82.7% ± 1.7 of 1,500 | -1.51 points | -7 to 5 points |
| Simulated, 200 items, 3 scores each, σa/σ = 0.3: stated 6.3%, right 7.8% ± 2.3 of 500 | -1.5 points | -7 to 5 points |
| Simulated, 200 items, 3 scores each, σa/σ = 1: stated 37.1%, right 37.0% ± 3.9 of 500 | 0.0913 points | -7 to 5 points |
| Simulated, 200 items, 3 scores each, σa/σ = 3: stated 74.2%, right 70.2% ± 3.5 of 500 | 4.02 points | -7 to 5 points |
| Simulated, 10 items, adaptive, σa/σ = 0.3: stated 39.6%, right 36.8% ± 4.0 of 500 | 2.81 points | -7 to 5 points |
| Simulated, 10 items, adaptive, σa/σ = 1: stated 70.9%, right 78.0% ± 3.2 of 500 | -7.08 points | -7 to 5 points: **missed** |
| Simulated, 10 items, adaptive, σa/σ = 3: stated 91.7%, right 92.2% ± 2.0 of 500 | -0.49 points | -7 to 5 points |
| Simulated, 100 items, adaptive, σa/σ = 0.3: stated 23.8%, right 19.7% ± 4.1 of 300 | 4.16 points | -7 to 5 points |
| Simulated, 100 items, adaptive, σa/σ = 1: stated 74.0%, right 75.7% ± 4.0 of 300 | -1.65 points | -7 to 5 points |
| Simulated, 100 items, adaptive, σa/σ = 3: stated 93.5%, right 94.3% ± 2.3 of 300 | -0.861 points | -7 to 5 points |
| Simulated, 3,000 items, 3 scores each, σa/σ = 1: stated 26.6%, right 27.0% ± 4.7 of 300 | -0.41 points | -7 to 5 points |
| Simulated, 3 items, 2 scores each, pass or fail, σa/σ = 1: stated 53.9%, right 56.7% ± 2.3 of 1,500 | -2.79 points | -7 to 5 points |
| Simulated, 5 items, 2 scores each, five even grades, σa/σ = 2: stated 61.9%, right 69.6% ± 2.2 of 1,500 | -7.67 points | -7 to 5 points: **missed** |
| Simulated, 20 items, 10 scores each, pass or fail, σa/σ = 1: stated 47.1%, right 46.8% ± 3.7 of 600 | 0.218 points | -7 to 5 points |
| Simulated, 50 items, 20 scores each, 60% five stars, σa/σ = 0.5: stated 37.6%, right 34.2% ± 3.6 of 600 | 3.43 points | -7 to 5 points |
| Simulated, 100 items, adaptive, pass or fail, σa/σ = 0.5: stated 59.7%, right 64.7% ± 6.0 of 150 | -4.96 points | -7 to 5 points |
| Simulated, 100 items, adaptive, 60% five stars, σa/σ = 0.5: stated 57.9%, right 56.7% ± 6.4 of 150 | 1.28 points | -7 to 5 points |
| Simulated, 100 items, adaptive, 82% the lowest of three, σa/σ = 1: stated 82.8%, right 90.0% ± 4.5 of 150 | -7.22 points | -7 to 5 points: **missed** |
| Simulated, 2,000 items, adaptive, the same, no bias, σa/σ = 0.45: stated 65.5%, right 70.0% ± 6.5 of 150 | -4.51 points | -7 to 5 points |
| InstEval, 12 items, 3 scores each: stated 28.6%, right 29.5% ± 2.8 of 1,000 | -0.867 points | -7 to 5 points |
| InstEval, 12 items, 10 scores each: stated 42.5%, right 46.1% ± 3.0 of 1,000 | -3.6 points | -7 to 5 points |
| MovieLens, 12 items, 3 scores each: stated 26.1%, right 21.3% ± 2.5 of 1,000 | 4.77 points | -7 to 5 points |
| MovieLens, 12 items, 10 scores each: stated 36.9%, right 34.1% ± 2.9 of 1,000 | 2.83 points | -7 to 5 points |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
