| Figure | Measured | Target |
|---|--:|---|
| Spaced, Δ/σ = 2 (error 0.0005) | 94% | at least 90% |
| Spaced, Δ/σ = 0.5: the best item is buried (error 0.00078) | 97.5% | at least 90% |
| The same, and it is removed for good (error 0.0025) | 95% | at least 90% |
| The same with a budget that binds (error 0.00054) | 98% | at least 90% |
| The genie, with a budget that binds (error 0.0022) | 98% | at least 90% |
| Spaced, σb = σ, O_max = 4, estimated (error 0.0016) | 100% | at least 90% |
| The same, with the bias ignored (error 0.00044) | 100% | at least 90% |
| Spaced, σb = 3σ, one worker a round, estimated (error 0.00054) | 97% | at least 90% |
| The same, ignored (error 0.0013) | 100% | at least 90% |
| Spaced, 8 levels (error 0.0014) | 98.5% | at least 90% |
| Spaced, unequal variances (error 0.0014) | 97% | at least 90% |
| Spaced, a tournament (error 0.00039) | 94.5% | at least 90% |
| Spaced, the staged rule (error 0.00099) | 94.5% | at least 90% |
| Gaussian (error 0.038) | 98.5% | at least 90% |
| Gaussian, σa/σ = 100: rare near-ties (error 0.0015) | 100% | at least 90% |
| Gaussian, with bias, 8 levels and unequal variances (error 0.05) | 95% | at least 90% |

Measured on 2 cores (AMD EPYC), Linux, Python 3.11.7, NumPy 2.4.6, Numba 0.68.1.
