"""Malaria in rural Manaus: the final model of Levy (2023)."""

from math import inf

from vectorsweep import Model, exp, maximum

LEVY, PARHAM = "Levy (2023)", "Parham and Michael (2010)"
ANY, SHARE, EPSILON = (-inf, inf), (0, 1), 1e-5
model = Model("malaria_sir_sei", "SIR–SEI model of malaria", reference=LEVY)
p = model.parameter

k = p("k", 1, "", "deforestation: the factor on contact per bite", source=LEVY)
T, R = model.climate()
A = p("A", 12.5, "days/°C²", "quadratic term of the lifespan", valid=ANY, source=LEVY)
B = p("B", 15, "days/°C", "linear term of the lifespan", valid=ANY, source=LEVY)
C = p("C", -48.78, "days", "constant term of the lifespan", valid=ANY, source=LEVY)
T_prime = p("T_prime", 25.6, "°C", "temperature at which biting stops", valid=ANY, source=LEVY)
D1 = p("D1", 36.5, "°C·days", "degree-days between bites", positive=True, source=PARHAM)
R_L = p("R_L", 450, "mm per month", "rain that flushes out larvae", positive=True, source=LEVY)
gamma = p("gamma", 1 / 120, "per day", "recovery rate", source=PARHAM)
mu_H = p("mu_H", 0.00007, "per day", "human birth and death rate", source=LEVY)
b1 = p("b1", 0.04, "", "chance that a bite infects a mosquito", valid=SHARE, source=PARHAM)
b2 = p("b2", 0.09, "", "chance that a bite infects a person", valid=SHARE, source=PARHAM)
DD = p("DD", 105, "°C·days", "degree-days for the parasite", positive=True, source=PARHAM)
T_min = p("T_min", 14.5, "°C", "lowest temperature for the parasite", valid=ANY, source=PARHAM)
B_E = p("B_E", 200, "eggs", "eggs in a laying", source=LEVY)
p_ME = p("p_ME", 0.9, "", "highest survival of eggs", valid=SHARE, source=LEVY)
p_ML = p("p_ML", 0.75, "", "highest survival of larvae", valid=SHARE, source=LEVY)
p_MP = p("p_MP", 0.85, "", "highest survival of pupae", valid=SHARE, source=LEVY)
tau_E = p("tau_E", 1, "days", "length of the egg stage", source=LEVY)
tau_P = p("tau_P", 1, "days", "length of the pupal stage", source=LEVY)
c1 = p("c1", 0.00554, "per °C·day", "slope of larval development", valid=ANY, source=PARHAM)
c2 = p("c2", -0.06737, "per day", "offset of larval development", valid=ANY, source=PARHAM)
N = p("N", 7717, "people", "population", positive=True, source=LEVY)
M = p("M", 300000, "mosquitoes", "mosquitoes at the start", source=LEVY)
I_H0 = p("I_H0", 1, "people", "infected people at the start", source=LEVY)
E_M0 = p("E_M0", 1, "mosquitoes", "exposed mosquitoes at the start", source=LEVY)

lifespan = A * T**2 + B * T + C
model.require(lifespan > 0, "the mosquito lifespan A·T² + B·T + C is not positive")
a = model.rate("a", maximum(EPSILON, T - T_prime) / D1, "per day", "biting rate")
b3 = model.rate("b3", maximum(EPSILON, T - T_min) / DD, "per day", "parasite development")
d = model.rate("d", c1 * T + c2, "per day", "larval development")
model.require(d > 0, "it is too cold for larvae: c1·T + c2 is not positive")
w = model.rate("w", 4 * R * maximum(EPSILON, R_L - R) / R_L**2, "", "suitability of the rain")
b = B_E * (p_ME * w) * (p_ML * w * exp(-d)) * (p_MP * w) / (tau_E + 1 / d + tau_P)
model.rate("b", b, "mosquitoes per day", "mosquito births")
mu = model.rate("mu", 1 / lifespan, "per day", "mosquito death rate")
l = model.rate("l", exp(-mu / b3), "per day", "loss of exposed mosquitoes")

S_H = model.compartment("S_H", N - I_H0, "people", "susceptible people")
I_H = model.compartment("I_H", I_H0, "people", "infected people", infected=True)
R_H = model.compartment("R_H", 0, "people", "recovered people")
S_M = model.compartment("S_M", M - E_M0, "mosquitoes", "susceptible mosquitoes")
E_M = model.compartment("E_M", E_M0, "mosquitoes", "exposed mosquitoes", infected=True)
I_M = model.compartment("I_M", 0, "mosquitoes", "infectious mosquitoes", infected=True)

model.flow(None, S_H, mu_H * N)
infections = model.flow(S_H, I_H, a * k * b2 * I_M / N * S_H, new=True)
model.flow(I_H, R_H, gamma * I_H)
for people in (S_H, I_H, R_H):
    model.flow(people, None, mu_H * people)

model.flow(None, S_M, b)
model.flow(S_M, E_M, a * k * b1 * I_H / N * S_M, new=True)
model.flow(E_M, I_M, b3 * E_M)
model.flow(E_M, None, l * E_M)
for mosquitoes in (S_M, E_M, I_M):
    model.flow(mosquitoes, None, mu * mosquitoes)

model.count("cases", infections, "cases", "new infections in people")
model.normalise({S_H: N, S_M: N})
model.doubt(
    lifespan > 100,
    "A, B and C give mosquitoes a life of over 100 days (25 years at the defaults), where real "
    "ones live a week or two. The model malaria_vivax has plausible biology",
)
