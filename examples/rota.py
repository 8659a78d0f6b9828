"""A week's rota for four people, and then why one more wish cannot be met."""

from satloom import Model, at_least, at_most, exactly

PEOPLE = "ABCD"
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]

model = Model()
works = model.bools("works", len(PEOPLE), len(DAYS))
for day, staff in zip(DAYS, zip(*works, strict=True), strict=True):
    model.add(exactly(2, staff), name=f"two on {day}")
for person, week in zip(PEOPLE, works, strict=True):
    model.add(at_least(3, week) & at_most(4, week), name=f"{person} works 3 or 4 days")
    model.add((at_most(2, week[day : day + 3]) for day in range(5)), name=f"{person} rests")
model.add(~works[0][6], name="A is away on Sun")
model.add(~works[1][6], name="B is away on Sun")

for person, week in zip(PEOPLE, model.solve()[works], strict=True):
    print(person, *(day if on else "---" for day, on in zip(DAYS, week, strict=True)))

model.add(~works[2][6], name="C is away on Sun")
print("cannot hold together:", "; ".join(model.core()))
