"""Ross–Macdonald malaria, with biting that follows the temperature."""

from vectorsweep import Model, maximum

model = Model("ross_macdonald", "Ross–Macdonald model")
p = model.parameter

k = p("k", 1, "", "factor on contact per bite")
m = p("m", 10, "per person", "mosquitoes")
b = p("b", 0.1, "", "chance that a bite infects", valid=(0, 1))
gamma = p("gamma", 1 / 60, "per day", "recovery rate")
mu = p("mu", 1 / 9, "per day", "mosquito death rate")
N = p("N", 5000, "people", "population", positive=True)

T, R = model.climate()
a = model.rate("a", k * maximum(0, T - 19.9) / 36.5, "per day", "biting rate")

S = model.compartment("S", N - 1, "people", "susceptible people")
I = model.compartment("I", 1, "people", "infected people", infected=True)
U = model.compartment("U", m * N, "mosquitoes", "uninfected mosquitoes")
V = model.compartment("V", 0, "mosquitoes", "infected mosquitoes", infected=True)

infections = model.flow(S, I, a * b * V * S / N, new=True)
model.flow(I, S, gamma * I)
model.flow(None, U, mu * m * N)
model.flow(U, V, a * b * U * I / N, new=True)
model.flow(U, None, mu * U)
model.flow(V, None, mu * V)

model.count("cases", infections, "cases", "new infections in people")
