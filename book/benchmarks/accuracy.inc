| Figure | Measured | Target |
|---|--:|---|
| Simulated, σa/σ = 3, medium, 20% careless: against `rank` with equal noise | 0.362× | at most 0.6× |
| Simulated, σa/σ = 3, medium, 0% careless: against `rank` with equal noise | 1.002× | at most 1.03× |
| Simulated, σa/σ = 0.5, dense, equal: against z-scores | 1.002× | at most 1.02× |
| Simulated, σa/σ = 0.5, dense, unequal: against z-scores | 0.826× | at most 1.02× |
| Simulated, σa/σ = 0.5, dense, 20% careless: against P.910 | 0.98× | at most 1.02× |
| Simulated, σa/σ = 0.5, medium, equal: against ridge | 1.002× | at most 1.02× |
| Simulated, σa/σ = 0.5, medium, unequal: against z-scores | 0.885× | at most 1.02× |
| Simulated, σa/σ = 0.5, medium, 20% careless: against P.910 | 1.013× | at most 1.02× |
| Simulated, σa/σ = 0.5, sparse, equal: against ridge | 1.001× | at most 1.02× |
| Simulated, σa/σ = 0.5, sparse, unequal: against z-scores | 0.975× | at most 1.02× |
| Simulated, σa/σ = 0.5, sparse, 20% careless: against z-scores | 1.008× | at most 1.02× |
| Simulated, σa/σ = 3, dense, equal: against z-scores | 1.002× | at most 1.02× |
| Simulated, σa/σ = 3, dense, unequal: against P.910 | 0.785× | at most 1.02× |
| Simulated, σa/σ = 3, dense, 20% careless: against P.910 | 0.981× | at most 1.02× |
| Simulated, σa/σ = 3, medium, equal: against ridge | 1.002× | at most 1.02× |
| Simulated, σa/σ = 3, medium, unequal: against P.910 | 0.85× | at most 1.02× |
| Simulated, σa/σ = 3, medium, 20% careless: against P.910 | 0.966× | at most 1.02× |
| Simulated, σa/σ = 3, sparse, equal: against ridge | 1.001× | at most 1.02× |
| Simulated, σa/σ = 3, sparse, unequal: against P.910 | 0.802× | at most 1.02× |
| Simulated, σa/σ = 3, sparse, 20% careless: against P.910 | 0.704× | at most 1.02× |
| InstEval, held-out scores: against ridge | 1× | at most 1.02× |
| MovieLens, held-out scores: against ridge | 0.999× | at most 1.02× |
| Penicillin, held-out scores: against P.910 | 1.037× |  |
| InstEval, 10 scores an item: against ridge | 1.005× | at most 1.02× |
| MovieLens, 10 scores an item: against ridge | 0.992× | at most 1.02× |

Measured on 2 cores (Intel(R) Xeon(R) Processor @ 2.60GHz), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
