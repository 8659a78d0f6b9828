"""SEND + MORE = MONEY, where each letter is a different digit."""

from satloom import Model, all_different

model = Model()
digit = {letter: model.int(letter, int(letter in "SM"), 9) for letter in "SENDMORY"}


def number(word):
    return sum(10**place * digit[letter] for place, letter in enumerate(reversed(word)))


model.add(all_different(digit.values()))
model.add(number("SEND") + number("MORE") == number("MONEY"))
for solution in model.solutions():
    print(f"{solution[number('SEND')]} + {solution[number('MORE')]} = {solution[number('MONEY')]}")
