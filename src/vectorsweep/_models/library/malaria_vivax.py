"""Plasmodium vivax with relapse, waning immunity, short-lived mosquitoes and four controls."""

from math import inf, pi
from typing import Any

from vectorsweep import Model, cos, maximum, minimum, where

CHAMPAGNE = "Champagne et al. (2022), code"
WHITE = "White et al. (2018), code"
FARAUTI = f"{WHITE}, for An. farauti"
LEVY, PARHAM, ASSUMED = "Levy (2023)", "Parham and Michael (2010)", "assumed"
ANY, EPSILON, YEAR = (-inf, inf), 1e-5, 365.25
model = Model("malaria_vivax", "relapsing model of vivax malaria", reference="vectorsweep")
p = model.parameter


def share(name: str, default: float, meaning: str, source: str = "") -> Any:
    return p(name, default, "", meaning, valid=(0, 1), source=source)


k = p("k", 1, "", "deforestation: the factor on contact per bite", source=LEVY)
T, R = model.climate()
A = p("A", -0.03, "days/°C²", "quadratic term of the lifespan", valid=ANY, source=PARHAM)
B = p("B", 1.31, "days/°C", "linear term of the lifespan", valid=ANY, source=PARHAM)
C = p("C", -4.4, "days", "constant term of the lifespan", valid=ANY, source=PARHAM)
T_prime = p("T_prime", 19.9, "°C", "temperature at which biting stops", valid=ANY, source=PARHAM)
D1 = p("D1", 36.5, "°C·days", "degree-days between bites", positive=True, source=PARHAM)
R_L = p("R_L", 450, "mm per month", "rain that flushes out larvae", positive=True, source=LEVY)
gamma = p("gamma", 1 / 60, "per day", "recovery rate", positive=True, source=CHAMPAGNE)
b1 = share("b1", 0.04, "chance that a bite infects a mosquito", PARHAM)
b2 = share("b2", 0.09, "chance that a bite infects a person", PARHAM)
DD = p("DD", 105, "°C·days", "degree-days for the parasite", positive=True, source=PARHAM)
T_min = p("T_min", 14.5, "°C", "lowest temperature for the parasite", valid=ANY, source=PARHAM)
m = p("m", 39, "per person", "mosquitoes when breeding sites are at their best", source=LEVY)
refuge = share("refuge", 0.2, "breeding sites that outlast any flood or drought", ASSUMED)
tau_W = p(
    "tau_W", 30, "days", "time for breeding sites to follow rain", positive=True, source=ASSUMED
)
tau_H = p("tau_H", 10, "days", "latent period in people", positive=True, source=PARHAM)
f = p("f", 1 / 72, "per day", "relapse rate", source=CHAMPAGNE)
gamma_L = p("gamma_L", 1 / 223, "per day", "rate at which the liver clears", source=CHAMPAGNE)
cure = share("cure", 0.42, "cases cured of their liver stages too", "Nekkab et al. (2021)")
waning = p("waning", 0.0027, "per day", "loss of immunity", source="Chitnis et al. (2008)")
mu_H = p("mu_H", 0.00007, "per day", "human birth and death rate", source=LEVY)
imports = p("imports", 1e-6, "per day", "a person's risk of infection elsewhere", source=ASSUMED)
reporting = share("reporting", 0.18, "cases that are reported", CHAMPAGNE)
N = p("N", 7717, "people", "population", positive=True, source=LEVY)
infected0 = share("infected0", 0.01, "people infectious at the start", ASSUMED)

indoors = share("indoors", 0.6, "bites that nets and spraying can reach", ASSUMED)
at_risk = p(
    "at_risk",
    1,
    "",
    "people who live within reach of the mosquitoes",
    valid=(0, 1),
    positive=True,
    source=ASSUMED,
)
river = share(
    "river", 0, "yearly swing of breeding sites beyond the rain's, as from river levels", ASSUMED
)
river_day = p(
    "river_day", 0, "days", "from the start to the height of that swing", valid=ANY, source=ASSUMED
)

in_force = []
for name, meaning in (
    ("nets", "people who sleep under a treated net"),
    ("spraying", "people whose house is sprayed"),
    ("larviciding", "breeding sites that are treated"),
    ("treatment", "cases that are treated promptly"),
):
    coverage = share(name, 0, meaning)
    start = p(f"{name}_start", 0, "day of the run", f"when `{name}` begins")
    in_force.append(coverage * model.after(start))
nets, spraying, larviciding, treatment = in_force
nets, spraying = indoors * nets, indoors * spraying
net_blocks = share("net_blocks", 0.9, "bites that a net repels or ends in death", FARAUTI)
net_kills = share("net_kills", 0.3, "mosquitoes killed on meeting a net", FARAUTI)
spray_kills = share("spray_kills", 0.4, "mosquitoes killed in a sprayed house", FARAUTI)
larvae_killed = share("larvae_killed", 0.9, "larvae killed at a site", "Fontoura et al. (2021)")
tau_T = p("tau_T", 5, "days", "infectious period if treated", positive=True, source=WHITE)

lifespan = A * T**2 + B * T + C
model.require(lifespan > 0, "the mosquito lifespan A·T² + B·T + C is not positive")
a = model.rate("a", maximum(EPSILON, T - T_prime) / D1, "per day", "biting rate")
b3 = model.rate("b3", maximum(EPSILON, T - T_min) / DD, "per day", "parasite development")
mu_0 = 1 / lifespan
bites = a * k * (1 - nets * net_blocks)
mu = mu_0 + a * (nets * net_kills + spraying * spray_kills)
recovery = 1 / ((1 - treatment) / gamma + treatment * minimum(tau_T, 1 / gamma))
w = refuge + (1 - refuge) * 4 * R * maximum(0, R_L - R) / R_L**2
exposed = at_risk * N
room = m * exposed * w * (1 + river * cos(2 * pi / YEAR * (model.t - river_day)))
model.repeats(where(river > 0, YEAR, 0))
model.rate("mu", mu, "per day", "mosquito death rate")
model.rate("w", w, "", "suitability of the rain")

S_H = model.compartment("S_H", N * (1 - at_risk * infected0), "people", "susceptible people")
E_H = model.compartment("E_H", 0, "people", "latent people", infected=True)
I_H = model.compartment("I_H", exposed * infected0, "people", "infectious people", infected=True)
L_H = model.compartment("L_H", 0, "people", "people with dormant liver stages", infected=True)
R_H = model.compartment("R_H", 0, "people", "immune people")
S_M = model.compartment("S_M", room, "mosquitoes", "susceptible mosquitoes")
E_M = model.compartment("E_M", 0, "mosquitoes", "exposed mosquitoes", infected=True)
I_M = model.compartment("I_M", 0, "mosquitoes", "infectious mosquitoes", infected=True)
W = model.compartment("W", room, "mosquitoes", "room at the breeding sites", continuous=True)

lambda_H = bites * b2 * I_M / exposed
susceptible = S_H - (1 - at_risk) * N  # the others count in S_H, and never leave it
model.flow(None, S_H, mu_H * N)
model.flow(S_H, E_H, lambda_H * susceptible, new=True)
model.flow(L_H, E_H, lambda_H * L_H, new=True)
model.flow(S_H, E_H, imports * susceptible, imported=True)
onsets = model.flow(E_H, I_H, E_H / tau_H) + model.flow(L_H, I_H, f * L_H)
model.flow(I_H, S_H, cure * recovery * I_H)
model.flow(I_H, L_H, (1 - cure) * recovery * I_H)
model.flow(L_H, R_H, gamma_L * L_H)
model.flow(R_H, S_H, waning * R_H)
for people in (S_H, E_H, I_H, L_H, R_H):
    model.flow(people, None, mu_H * people)

model.flow(None, W, (room - W) / tau_W)
model.flow(None, S_M, mu_0 * W * (1 - larviciding * larvae_killed))
model.flow(S_M, E_M, bites * b1 * I_H / exposed * S_M, new=True)
model.flow(E_M, I_M, b3 * E_M)
for mosquitoes in (S_M, E_M, I_M):
    model.flow(mosquitoes, None, mu * mosquitoes)

model.watch(I_H)
model.count("cases", onsets, "cases", "attacks of malaria, relapses included")
model.count("reported", reporting * onsets, "cases", "reported attacks")
