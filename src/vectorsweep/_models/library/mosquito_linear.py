"""Mosquitoes without a limit: system 2.1 of Kawahama et al. (2023).

All stages count as infected and laid eggs as new infections: R0 is then the offspring of one
mosquito, and the disease-free state is extinction.
"""

from vectorsweep import Model

PAPER = "Kawahama et al. (2023)"
model = Model("mosquito_linear", "linear mosquito life cycle", reference=PAPER, bifurcation="phi_m")
p = model.parameter

phi_m = p("phi_m", 1 / 2, "per day", "eggs laid by a mosquito", source=PAPER)
sigma_e = p("sigma_e", 1 / 5, "per day", "rate from egg to larva", valid=(0, 1), source=PAPER)
sigma_l = p("sigma_l", 1 / 7, "per day", "rate from larva to pupa", valid=(0, 1), source=PAPER)
sigma_p = p("sigma_p", 1 / 3, "per day", "rate from pupa to adult", valid=(0, 1), source=PAPER)
mu_m = p("mu_m", 1 / 7, "per day", "death rate of adults", valid=(0, 1), source=PAPER)
E0 = p("E0", 1, "individuals", "eggs at the start", source=PAPER)

E = model.compartment("E", E0, "individuals", "eggs", infected=True)
L = model.compartment("L", 0, "individuals", "larvae", infected=True)
P = model.compartment("P", 0, "individuals", "pupae", infected=True)
M = model.compartment("M", 0, "individuals", "adults", infected=True)

model.flow(None, E, phi_m * M, new=True)
model.flow(E, L, sigma_e * E)
model.flow(L, P, sigma_l * L)
model.flow(P, M, sigma_p * P)
model.flow(M, None, mu_m * M)
model.watch(M)
