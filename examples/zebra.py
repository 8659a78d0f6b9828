"""The zebra puzzle: each thing's value is the number of its house, from the left."""

from satloom import Model, all_different

NATIONS = ["English", "Spanish", "Ukrainian", "Norwegian", "Japanese"]
KINDS = [
    NATIONS,
    ["red", "green", "ivory", "yellow", "blue"],
    ["dog", "snails", "fox", "horse", "zebra"],
    ["coffee", "tea", "milk", "juice", "water"],
    ["Old Gold", "Kools", "Chesterfield", "Lucky Strike", "Parliament"],
]
SAME_HOUSE = [
    ("English", "red"),
    ("Spanish", "dog"),
    ("coffee", "green"),
    ("Ukrainian", "tea"),
    ("Old Gold", "snails"),
    ("Kools", "yellow"),
    ("Lucky Strike", "juice"),
    ("Japanese", "Parliament"),
]
NEXT_DOOR = [("Chesterfield", "fox"), ("Kools", "horse"), ("Norwegian", "blue")]

model = Model()
for kind in KINDS:
    model.add(all_different([model.int(thing, 1, 5) for thing in kind]))
for a, b in SAME_HOUSE:
    model.add(model[a] == model[b])
for a, b in NEXT_DOOR:
    model.add((model[a] == model[b] + 1) | (model[a] == model[b] - 1))
model.add([model["green"] == model["ivory"] + 1, model["milk"] == 3, model["Norwegian"] == 1])

for solution in model.solutions():
    owner = {solution[nation]: nation for nation in NATIONS}
    print(f"zebra: {owner[solution['zebra']]}; water: {owner[solution['water']]}")
