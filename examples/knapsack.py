"""Pack the most value into 15 kilograms."""

from satloom import Model

ITEMS = {"tent": (7, 40), "stove": (3, 22), "books": (6, 18), "camera": (2, 25), "food": (5, 35), "chair": (4, 9)}
CAPACITY = 15

model = Model()
take = {name: model.bool(name) for name in ITEMS}
model.add(sum(weight * take[name] for name, (weight, _) in ITEMS.items()) <= CAPACITY)
best = model.maximize(sum(value * take[name] for name, (_, value) in ITEMS.items()))
print(best.objective, *(name for name in ITEMS if best[name]))
