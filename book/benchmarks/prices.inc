| Figure | Measured | Target |
|---|--:|---|
| N = 10, σa/σ = 0.2: 0.99 with R = 2 at 0.1 | 0.953× | at most 1.05× |
| N = 10, σa/σ = 0.5: 0.96 with R = 2 at 0.1 | 0.912× | at most 1.05× |
| N = 10, σa/σ = 3: 0.78 with R = 2 at 0.1 | 0.711× | at most 1.05× |
| N = 200, σa/σ = 0.2: 1.02 with R = 2 at 0.1 | 0.961× | at most 1.05× |
| N = 200, σa/σ = 0.5: 1.03 with R = 2 at 0.1 | 0.922× | at most 1.05× |
| N = 200, σa/σ = 3: 1.03 with R = 2 at 0.01 | 0.811× | at most 1.05× |
| N = 5,000, σa/σ = 0.2: 1.04 with R = 12 at 0.1 | 0.946× | at most 1.05× |
| N = 5,000, σa/σ = 0.5: 1.09 with R = 4 at 0.1 | 0.883× | at most 1.05× |
| N = 5,000, σa/σ = 3: 0.98 with R = 2 at 0.1 | 0.662× | at most 1.05× |
| N = 1,000, σa/σ = 0.5: 1.03 with R = 3 at 0.01 | 0.936× | at most 1.05× |
| N = 400, σa/σ = 0.4: 1.00 with R = 2 at 0.02 | 0.911× | at most 1.05× |
| `next`, N = 1,000, σa/σ = 0.5: 1.02 with R = 3 at 0.01 (37% for 5.6 scores an item) | 0.924× | at most 1.05× |
| `next`, N = 400, σa/σ = 0.4: 1.02 with R = 2 at 0.02 (50% for 9.2 scores an item) | 0.947× | at most 1.05× |
| `next`, N = 50, σa/σ = 1: 0.89 with R = 4 at 0.01 (7% for 17.5 scores an item) | 0.74× | at most 1.05× |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
