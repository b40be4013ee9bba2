"""Dengue with the mosquitoes folded into a seasonal rate: Gutierrez and Morales-Butler, 13–15."""

from math import pi

from vectorsweep import Model, sin, where

PAPER, MANORE = "Gutierrez and Morales-Butler", "Manore et al. (2014)"
model = Model(
    "dengue_sir_seasonal", "seasonal SIR model of dengue", reference=PAPER, bifurcation="beta0"
)
p = model.parameter

beta0 = p("beta0", 0.18, "per day", "mean transmission", source="from dengue_seir_sei's defaults")
delta = p("delta", 0.8758, "", "amplitude of the seasons", valid=(0, 1), source=PAPER)
omega0 = p("omega0", 2 * pi / 364, "radians per day", "their frequency", valid=(0, 1), source=PAPER)
N = p("N", 76070, "people", "population", positive=True, source="Orán, census of 2010")
gamma = p("gamma", 1 / 6, "per day", "recovery rate", source=MANORE)
mu_H = p("mu_H", 1 / (75 * 365), "per day", "human birth and death rate", source="assumed")
I0 = p("I0", 1, "people", "infectious people at the start", source="assumed")
KINDS = "1: none; 2: weekly; 3: every other week; 4: weekly, times 1 + sin(omega_p·t)"
kind = p("importation", 1, "", KINDS, valid=(1, 4), whole=True, source=PAPER)
imported = p("imported", 1, "people", "infected people in an arrival: ε·N", source=PAPER)
omega_p = p("omega_p", 0.73479 / 7, "radians per day", "frequency of kind 4", source=PAPER)

S = model.compartment("S", N - I0, "people", "susceptible people")
I = model.compartment("I", I0, "people", "infectious people", infected=True)
R = model.compartment("R", 0, "people", "recovered people")

model.flow(None, S, mu_H * N)
infections = model.flow(S, I, beta0 / N * (1 + delta * sin(omega0 * model.t)) * I * S, new=True)
model.flow(I, R, gamma * I)
for people in (S, I, R):
    model.flow(people, None, mu_H * people)

# Infected people arrive all at once at the end of each week: days 7, 14, 21 and so on.
for first, alternate in ((7, 1), (14, 0)):
    g = where(kind > 3, 1 + sin(omega_p * model.t), where(kind > 2, alternate, kind - 1))
    model.pulse(I, imported * g, first=first, every=14)

model.repeats(2 * pi / omega0)
model.count("cases", infections, "cases", "local infections")
