"""Malaria with true delays, after Parham and Michael (2010).

Only infections of people are marked as new, so R0 is the paper's: from person to person, with
no square root.
"""

from math import inf

from vectorsweep import Model, exp, maximum, where

LEVY, PARHAM = "Levy (2023)", "Parham and Michael (2010)"
ANY, SHARE, EPSILON = (-inf, inf), (0, 1), 1e-5
MONTH = 30
model = Model("parham_michael", "malaria model with delays", reference=PARHAM)
p = model.parameter

k = p("k", 1, "", "deforestation: the factor on contact per bite", source=LEVY)
T, monthly_rain = model.climate(  # Tanzania's
    T1=23.2, T2=0.07, omega1=0.67 / MONTH, phi1=1.53,
    R1=85.9, R2=0.98, omega2=0.65 / MONTH, phi2=1.99,
)  # fmt: skip
A = p("A", -0.03, "days/°C²", "quadratic term of the lifespan", valid=ANY, source=PARHAM)
B = p("B", 1.31, "days/°C", "linear term of the lifespan", valid=ANY, source=PARHAM)
C = p("C", -4.4, "days", "constant term of the lifespan", valid=ANY, source=PARHAM)
T_prime = p("T_prime", 19.9, "°C", "temperature at which biting stops", valid=ANY, source=PARHAM)
D1 = p("D1", 36.5, "°C·days", "degree-days between bites", positive=True, source=PARHAM)
R_L = p("R_L", 50, "mm per day", "rain that flushes out larvae", positive=True, source=PARHAM)
gamma = p("gamma", 1 / 120, "per day", "recovery rate", source=PARHAM)
b1 = p("b1", 0.04, "", "chance that a bite infects a mosquito", valid=SHARE, source=PARHAM)
b2 = p("b2", 0.09, "", "chance that a bite infects a person", valid=SHARE, source=PARHAM)
DD = p("DD", 105, "°C·days", "degree-days for the parasite", positive=True, source=PARHAM)
T_min = p("T_min", 14.5, "°C", "lowest temperature for the parasite", valid=ANY, source=PARHAM)
B_E = p("B_E", 200, "eggs", "eggs in a laying", source=PARHAM)
p_ME = p("p_ME", 0.9, "", "highest survival of eggs", valid=SHARE, source=PARHAM)
p_ML = p("p_ML", 0.25, "", "highest survival of larvae", valid=SHARE, source=PARHAM)
p_MP = p("p_MP", 0.75, "", "highest survival of pupae", valid=SHARE, source=PARHAM)
tau_E = p("tau_E", 1, "days", "length of the egg stage", source=PARHAM)
tau_P = p("tau_P", 1, "days", "length of the pupal stage", source=PARHAM)
c1 = p("c1", 0.00554, "per °C·day", "slope of larval development", valid=ANY, source=PARHAM)
c2 = p("c2", -0.06737, "per day", "offset of larval development", valid=ANY, source=PARHAM)
N = p("N", 7717, "people", "population", positive=True, source=LEVY)
M = p("M", 300000, "mosquitoes", "mosquitoes at the start", source=LEVY)
I_H0 = p("I_H0", 1, "people", "infectious people at the start", source=LEVY)
I_M0 = p("I_M0", 0, "mosquitoes", "infectious mosquitoes at the start")
immunity = p("immunity", 1, "", "share of the recovered who stay immune", valid=SHARE)
hold_M = p("hold_M", 0, "", "1: births keep the mosquitoes at M", valid=SHARE, whole=True)
tau_H = p("tau_H", 10, "days", "latent period in people", source=PARHAM)

R = monthly_rain / MONTH
lifespan = A * T**2 + B * T + C
model.require(lifespan > 0, "the mosquito lifespan A·T² + B·T + C is not positive")
a = model.rate("a", maximum(EPSILON, T - T_prime) / D1, "per day", "biting rate")
mu = model.rate("mu", 1 / lifespan, "per day", "mosquito death rate")
b3 = model.rate("b3", maximum(EPSILON, T - T_min) / DD, "per day", "parasite development")
tau_M = 1 / b3
l = model.rate("l", exp(-mu * tau_M), "", "mosquitoes that outlive incubation")
d = model.rate("d", c1 * T + c2, "per day", "larval development")
model.require(d > 0, "it is too cold for larvae: c1·T + c2 is not positive")
w = model.rate("w", 4 * R * maximum(EPSILON, R_L - R) / R_L**2, "", "suitability of the rain")
b = B_E * (p_ME * w) * (p_ML * w * exp(-d)) * (p_MP * w) / (tau_E + 1 / d + tau_P)
model.rate("b", b, "mosquitoes per day", "mosquito births")

S_H = model.compartment("S_H", N - I_H0, "people", "susceptible people")
I_H = model.compartment("I_H", I_H0, "people", "infectious people", infected=True)
R_H = model.compartment("R_H", 0, "people", "recovered people")
S_M = model.compartment("S_M", M - I_M0, "mosquitoes", "susceptible mosquitoes")
E_M = model.compartment("E_M", 0, "mosquitoes", "exposed mosquitoes", infected=True)
I_M = model.compartment("I_M", I_M0, "mosquitoes", "infectious mosquitoes", infected=True)
E_H = model.compartment("E_H", 0, "people", "latent people", infected=True)

model.flow(I_H, R_H, immunity * gamma * I_H)
model.flow(I_H, S_H, (1 - immunity) * gamma * I_H)
model.flow(None, S_M, where(hold_M > 0, mu * M, b))
model.flow(S_M, None, mu * S_M)
model.flow(I_M, None, mu * I_M)

infections = model.flow(S_H, E_H, a * k * b2 * I_M / N * S_H, new=True)
model.delay(E_H, I_H, tau_H)
model.flow(S_M, E_M, a * k * b1 * I_H / N * S_M)
model.delay(E_M, I_M, tau_M, loss=mu)

model.normalise({S_H: N, S_M: M})
model.count("cases", infections, "cases", "new infections in people")
