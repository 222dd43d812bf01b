"""How Excel spells a number format in other languages. The stand-in answers in the one that is `spoken`."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Language:
    """`letters` run from the year to the second. `marks` follow the thousands, the units and the hours."""

    general: str = "General"
    red: str = "Red"
    letters: str = "ymdhms"
    marks: str = ",.:"
    has_english_functions: bool = True

    def spell(self, code):
        year, month, day, hour, minute, second = self.letters
        thousands, decimal, clock = self.marks
        local = {"General": self.general, "[Red]": f"[{self.red}]", ",": thousands, ".": decimal, ":": clock}
        local |= {"y": year, "m": month, "d": day, "h": hour, "s": second}
        local |= {":mm": clock + 2 * minute, "mm:": 2 * minute + clock}
        parts = re.findall(r'"[^"]*"|[\\_*].|\[[^hms][^\]]*\]|General|:mm|mm:|.', code)
        return "".join(local.get(part, part) for part in parts)


LANGUAGES = {
    "Chinese": Language("G/通用格式", "红色"),
    "Japanese": Language("G/標準", "赤"),
    "Korean": Language("G/표준", "빨강"),
    "Thai": Language("G/ทั่วไป", "สีแดง", "ปดวชนท"),
    "Spanish": Language("Estándar", "Rojo", "amdhms", ".,:", False),
    "Swedish": Language("Allmänt", "Röd", "ÅMDtms", "\xa0,:", False),
    "Russian": Language("Основной", "Красный", "ГМДчмс", "\xa0,:", False),
    "German": Language("Standard", "Rot", "JMThms", ".,:", False),
    "French": Language("Standard", "Rouge", "amjhms", "\u202f,:", False),
    "Finnish": Language("Yleinen", "Punainen", "vkptms", "\xa0,.", False),
    "Greek": Language("Γενικός τύπος", "Κόκκινο", "εμηωλδ", ".,:", False),
    "Turkish": Language("Genel", "K\u0131rm\u0131z\u0131", "yagsdn", ".,:", False),
}
spoken = Language()
