"""An infection without immunity, and a vaccine that leaks and wanes.

After Kribs-Zaleta and Velasco-Hernández (2000); the values are made up.
"""

from vectorsweep import Model

model = Model("leaky_vaccine", "SIS model with a leaky vaccine", bifurcation="beta")
p = model.parameter

beta = p("beta", 0.6, "per day", "transmission rate")
gamma = p("gamma", 1 / 8, "per day", "recovery rate")
coverage = p("coverage", 0.01, "per day", "vaccination rate")
waning = p("waning", 1 / 1000, "per day", "loss of the vaccine's protection")
leak = p("leak", 0.12, "", "risk of the vaccinated, beside that of others", valid=(0, 1))
N = p("N", 5000, "people", "population", positive=True)

S = model.compartment("S", 0.7 * N, "people", "susceptible people")
I = model.compartment("I", 0.3 * N, "people", "infected people", infected=True)
V = model.compartment("V", 0, "people", "vaccinated people")

force = beta * I / N
infections = model.flow(S, I, force * S, new=True) + model.flow(V, I, leak * force * V, new=True)
model.flow(I, S, gamma * I)
model.flow(S, V, coverage * S)
model.flow(V, S, waning * V)

model.count("cases", infections, "cases", "new infections")
