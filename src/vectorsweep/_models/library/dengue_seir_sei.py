"""Dengue in Orán: equations 1–7 of Gutierrez and Morales-Butler."""

from math import pi

from vectorsweep import Model, cos, sin, where

PAPER = "Gutierrez and Morales-Butler"
CHAN, MANORE = "Chan and Johansson (2012)", "Manore et al. (2014)"
BITES = f"0.35 bites a day, Zahid et al. (2023); chance 0.33, {MANORE}"
model = Model("dengue_seir_sei", "SEIR–SEI model of dengue", reference=PAPER, bifurcation="beta_H")
p = model.parameter

beta_H = p("beta_H", 0.1155, "per day", "transmission to people", source=BITES)
beta_V = p("beta_V", 0.231, "per day", "transmission to mosquitoes", source=BITES)
m = p("m", 2, "per person", "mean number of mosquitoes", positive=True, source=MANORE)
mu_V = p("mu_V", 1 / 14, "per day", "mosquito death rate", source=MANORE)
sigma_V = p("sigma_V", 1 / 15, "per day", "end of incubation in mosquitoes", source=CHAN)
sigma_H = p("sigma_H", 1 / 5.9, "per day", "end of incubation in people", source=CHAN)
omega0 = p("omega0", pi / 364, "radians per day", "frequency of births", valid=(0, 1), source=PAPER)
N = p("N", 76070, "people", "population", positive=True, source="Orán, census of 2010")
gamma = p("gamma", 1 / 6, "per day", "recovery rate", source=MANORE)
mu_H = p("mu_H", 1 / (75 * 365), "per day", "human birth and death rate", source="assumed")
I0 = p("I0", 1, "people", "infectious people at the start", source="assumed")
KINDS = "1: none; 2: weekly; 3: every other week; 4: weekly, times 1 + sin(omega_p·t)"
kind = p("importation", 1, "", KINDS, valid=(1, 4), whole=True, source=PAPER)
imported = p("imported", 1, "people", "infected people in an arrival: ε·N", source=PAPER)
omega_p = p("omega_p", 0.73479 / 7, "radians per day", "frequency of kind 4", source=PAPER)
N_V = m * N

S_H = model.compartment("S_H", N - I0, "people", "susceptible people")
E_H = model.compartment("E_H", 0, "people", "exposed people", infected=True)
I_H = model.compartment("I_H", I0, "people", "infectious people", infected=True)
R_H = model.compartment("R_H", 0, "people", "recovered people")
S_V = model.compartment("S_V", N_V, "mosquitoes", "susceptible mosquitoes")
E_V = model.compartment("E_V", 0, "mosquitoes", "exposed mosquitoes", infected=True)
I_V = model.compartment("I_V", 0, "mosquitoes", "infectious mosquitoes", infected=True)

model.flow(None, S_H, mu_H * N)
infections = model.flow(S_H, E_H, beta_H / N * S_H * I_V, new=True)
model.flow(E_H, I_H, sigma_H * E_H)
model.flow(I_H, R_H, gamma * I_H)
for people in (S_H, E_H, I_H, R_H):
    model.flow(people, None, mu_H * people)

# Infected people arrive all at once at the end of each week: days 7, 14, 21 and so on.
for first, alternate in ((7, 1), (14, 0)):
    g = where(kind > 3, 1 + sin(omega_p * model.t), where(kind > 2, alternate, kind - 1))
    model.pulse(I_H, imported * g, first=first, every=14)

model.flow(None, S_V, 2 * mu_V * N_V * cos(omega0 * model.t) ** 2)  # cos² averages one half
model.flow(S_V, E_V, beta_V / N_V * S_V * I_H, new=True)
model.flow(E_V, I_V, sigma_V * E_V)
for mosquitoes in (S_V, E_V, I_V):
    model.flow(mosquitoes, None, mu_V * mosquitoes)

model.repeats(pi / omega0)
model.watch(I_H)
model.count("cases", infections, "cases", "local infections in people")
