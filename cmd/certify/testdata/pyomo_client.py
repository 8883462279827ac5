"""Calls certify through Pyomo, and prints what Pyomo makes of each answer."""
import pyomo.environ as pyo


def model():
    m = pyo.ConcreteModel()
    m.n = pyo.Var(domain=pyo.Integers, bounds=(0, 5))
    m.x = pyo.Var([1, 2], domain=pyo.NonNegativeReals)
    m.cost = pyo.Objective(expr=m.n - 3 * m.x[1] ** 2 - 2 * m.x[2] ** 2)
    m.total = pyo.Constraint(expr=m.x[1] + m.x[2] <= 10)
    m.spread = pyo.Constraint(expr=(-2, m.x[1] - m.x[2], 4))
    m.least = pyo.Constraint(expr=m.n >= 1.5)
    return m


def outcome(m, **options):
    return solver.solve(m, options=options, load_solutions=False).solver.termination_condition


solver = pyo.SolverFactory("asl:certify")

m = model()
result = solver.solve(m, options={"threads": 1, "time_limit": 60})
print(result.solver.termination_condition, m.x[1].value, m.x[2].value, m.n.value)

m.far = pyo.Constraint(expr=m.x[1] >= 20)
print(outcome(m))

print(outcome(model(), time_limit=0))

m = model()
m.total.deactivate()
print(outcome(m))

m = model()
m.wave = pyo.Constraint(expr=pyo.sin(m.x[1]) <= 0.5)
print(outcome(m))
