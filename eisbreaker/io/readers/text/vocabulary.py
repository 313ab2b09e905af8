"""The names that instruments and people give to columns, as patterns without accents."""

import re
from enum import Enum


class Role(Enum):
    FREQUENCY = "frequency"
    REAL = "real part"
    IMAGINARY = "imaginary part"
    MODULUS = "modulus"
    PHASE = "phase"
    TIME = "time"
    STEP_TIME = "time within the step"
    DATE = "date"
    VOLTAGE = "voltage"
    COUNTER_VOLTAGE = "counter electrode's voltage"
    CELL_VOLTAGE = "cell voltage"
    CURRENT = "current"
    CURRENT_DENSITY = "current density"
    CHARGE = "charge"
    TEMPERATURE = "temperature"
    FLOW = "flow rate"
    VOLTAGE_THD = "harmonics of the voltage"
    CURRENT_THD = "harmonics of the current"
    VOLTAGE_NSD = "sidebands of the voltage"
    CURRENT_NSD = "sidebands of the current"
    CYCLE = "cycle number"
    STEP = "step number"
    # A cycler's word for charge, discharge or rest.
    STATE = "state"
    # Columns of the program's own CSV.
    FILE = "file"
    CHANNEL = "channel"
    PER_AREA = "area mark"


class Qualifier(Enum):
    """What a name says besides the quantity."""

    PLAIN = "plain"
    ANGULAR = "angular frequency"
    ADMITTANCE = "admittance"
    # R means the real part only beside X, and Z1 only beside Z2.
    PAIRED = "paired"
    # The value that was asked of the instrument, not the one that it measured.
    APPLIED = "applied"
    # The heading is nothing but a unit.
    UNIT = "unit"


# A dot stands for an accented letter, which a wrong code page may have turned into anything.
_FREQUENCY = r"fr.q(?:uency|uenz|uence|\.)?|fre[cq]u.ncia|frequenza|频率|頻率|周波数"
_IMPEDANCE = r"imp.dan(?:ce|z|cia)|阻抗"
_OF_Z = (
    r"(?: ?\(z(?P<c>we-ce|ce)?\)| ?z|\[z\]|\{z\}"
    rf"| (?:part )?(?:(?:of|de|der|von) (?:la |l')?)?(?:{_IMPEDANCE}|z)| part)?"
)
_Z = rf"(?:z|{_IMPEDANCE})[ .-]?"
_DR = r"(?P<d>drcor)?"
_REAL = r"re(?:al)?|realteil|(?:parte|partie) (?:reale?|r.elle)|r.el(?:le)?|实部|實部|実部"
_IMAGINARY = (
    r"im(?:ag(?:inary)?|g)?|imagin(?:.|ae)r(?:teil)?|(?:parte |partie )?imagina(?:ri[ao]|ire)"
    r"|虚部|虛部"
)
_MODULUS = r"mod(?:ulus|ule)?|m.dulo|mag(?:nitude?)?|abs|betrag|模值?|幅值"
_PHASE = (
    r"phase(?: angle| shift|nwinkel|nverschiebung)?|theta|phi|arg|φ|θ|(?:.ngulo de )?fase"
    r"|d.phasage|angle de phase|相位角?|相角|位相"
)
_TIME = r"time|zeit|tiempo|temps|tempo|时间|時間"
_VOLTAGE = (
    r"potential|voltage|volt\.?|vol|spannung|potenzial|potencial|potentiel|voltaje|tensi.n"
    r"|电压|電壓|電圧|电位|电势|電位"
)
_CURRENT = (
    r"current|curr?\.?|strom(?:st(?:.|ae)rke)?|corr?iente|corrente|courant|intensi(?:dad|t.)"
    r"|电流|電流"
)
_MEASURED = r"(?:we\(1\)\.|dc ?|measured |actual |average |avg\.? )?"
_SET = r"(?:applied|set|control)"

# By role, rank and qualifier. Of several columns for one role, that of the lowest rank is used.
NAMES: dict[tuple[Role, int, Qualifier], str] = {
    (Role.FREQUENCY, 0, Qualifier.PLAIN): rf"(?:applied |z )?(?:{_FREQUENCY}|f)",
    (Role.FREQUENCY, 1, Qualifier.ANGULAR): (
        rf"(?:ang(?:ular|\.)? |circular |radial |kreis|角)(?:{_FREQUENCY})(?:,? (?:ω|omega|w))?"
        rf"|(?:{_FREQUENCY}) (?:angular|angulaire|ω|omega)|pulsation|2πf|omega|(?-i:ω)|w(?=\W+rad)"
    ),
    (Role.REAL, 0, Qualifier.PLAIN): (
        rf"(?:(?:{_REAL}){_OF_Z}|{_Z}(?:{_REAL}|r|prime?){_DR})(?:,? ?z')?"
        rf"|(?:{_Z}|zs)'(?: ?\(a\))?"
    ),
    (Role.IMAGINARY, 0, Qualifier.PLAIN): (
        rf"(?:(?:{_IMAGINARY}){_OF_Z}|{_Z}(?:{_IMAGINARY}|i|double ?prime|bis){_DR})"
        rf"(?:,? ?(?P<o>-)?z'')?|(?:{_Z}|zs)''(?: ?\(b\))?"
    ),
    (Role.MODULUS, 0, Qualifier.PLAIN): (
        rf"\|z(?P<e>we-ce|ce)?\||(?:{_MODULUS}){_OF_Z}|{_Z}(?:{_MODULUS}){_DR}|{_IMPEDANCE}|z"
    ),
    (Role.PHASE, 0, Qualifier.PLAIN): rf"(?:{_PHASE}){_OF_Z}|{_Z}(?:phz|angle|{_PHASE}){_DR}",
    (Role.REAL, 1, Qualifier.PAIRED): (
        r"rs?|z1|resist(?:ance|encia)|r.sistance|(?:wirk)?widerstand|电阻"
    ),
    (Role.IMAGINARY, 1, Qualifier.PAIRED): r"xs?|z2|r.a[ck]tan(?:ce|z|cia)|blindwiderstand|电抗",
    (Role.REAL, 2, Qualifier.ADMITTANCE): (
        r"re(?:al)? ?(?:\(y\)|y)|y ?(?:re(?:al)?|')|g|conductance"
    ),
    (Role.IMAGINARY, 2, Qualifier.ADMITTANCE): (
        r"im(?:ag)? ?(?:\(y\)|y)|y ?(?:im(?:ag)?|'')|b|susceptance"
    ),
    (Role.MODULUS, 2, Qualifier.ADMITTANCE): r"\|y\||y ?mod|admittance",
    (Role.PHASE, 2, Qualifier.ADMITTANCE): r"phase ?(?:\(y\)|y)|y ?(?:phz|phase)",
    (Role.TIME, 0, Qualifier.PLAIN): (
        r"(?:elapsed|test|total|cumulative|run|running|prog(?:ram)?|experiment) ?time"
        r"|(?:time )?elapsed|test(?= \()"
        r"|(?:lauf|test|gesamt|mess|versuchs)zeit|tiempo (?:total|transcurrido)"
        r"|temps (?:total|.coul.)|(?:总|测试|累计|运行)时间"
    ),
    (
        Role.TIME,
        1,
        Qualifier.PLAIN,
    ): rf"{_TIME}|(?:rel(?:ative|\.)?|corrected) time|相对时间|uhrzeit",
    (Role.TIME, 2, Qualifier.PLAIN): r"t|dur.e|dauer|duration|hora|heure",
    (
        Role.STEP_TIME,
        0,
        Qualifier.PLAIN,
    ): r"step ?time|t-step|schritt(?:zeit|dauer)|(?:工步|步骤)时间",
    (Role.DATE, 0, Qualifier.PLAIN): (
        r"date(?:(?: and | ?[/&-]? ?)(?:time|heure))?|time ?stamp"
        r"|(?:absolute|real|dpt|system) ?time"
        r"|unix time|datum(?:[ /](?:uhr)?zeit)?|zeitstempel|fecha(?: y hora)?|(?:绝对|系统)时间"
        r"|日期(?:时间)?"
    ),
    (Role.CELL_VOLTAGE, 0, Qualifier.PLAIN): (
        r"ewe ?- ?ece|[euv] ?cell|(?:cell|battery|terminal) ?(?:potential|voltage)"
        r"|zell(?:en)?spannung|(?:tensi.n|voltaje) de (?:la )?(?:cellule|celda)|(?:电池|槽)电压"
    ),
    (Role.CELL_VOLTAGE, 1, Qualifier.PLAIN): r"[euv] ?stack|stack (?:potential|voltage)",
    (Role.COUNTER_VOLTAGE, 0, Qualifier.PLAIN): (
        r"[ev] ?ce|(?:dc )?(?:counter(?: electrode)?|ce)(?: potential| voltage)"
        r"|(?:dc )?counter electrode"
    ),
    (Role.VOLTAGE, 0, Qualifier.PLAIN): (
        rf"[ev] ?we|{_MEASURED}(?:{_VOLTAGE})(?: measured| [euv])?|[ev]-?dc|vf|e|u|v|bias"
        r"|(?:dc )?working electrode(?: potential| voltage)?|we (?:potential|voltage)"
    ),
    (Role.VOLTAGE, 3, Qualifier.APPLIED): (
        rf"(?:potential|voltage) {_SET}|{_SET} (?:potential|voltage)"
    ),
    (Role.CURRENT_DENSITY, 0, Qualifier.PLAIN): (
        rf"current ?density(?: [ij])?|stromdichte|densi(?:dad|t.) de (?:{_CURRENT})"
        rf"|(?:电流|電流)密度|{_CURRENT}|j|i"
    ),
    (Role.CURRENT, 0, Qualifier.PLAIN): rf"i|{_MEASURED}(?:{_CURRENT})(?: measured| i)?|i-?dc",
    (Role.CURRENT, 1, Qualifier.PLAIN): r"i ?(?:cell|stack)|(?:cell|stack|battery|load) current",
    (Role.CURRENT, 3, Qualifier.APPLIED): rf"current {_SET}|{_SET} current|control(?=/ma$)",
    (Role.CHARGE, 0, Qualifier.PLAIN): r"\(q-qo\)|capacity|charge",
    (Role.TEMPERATURE, 0, Qualifier.PLAIN): r"(?:cell |sample )?temp(?:eratur[ae]?|\.)?(?: cell)?",
    (Role.FLOW, 0, Qualifier.PLAIN): r"flow(?: ?rate)?",
    (Role.VOLTAGE_THD, 0, Qualifier.PLAIN): r"thd e(?:we|cell)",
    (Role.CURRENT_THD, 0, Qualifier.PLAIN): r"thd i",
    (Role.VOLTAGE_NSD, 0, Qualifier.PLAIN): r"nsd e(?:we|cell)",
    (Role.CURRENT_NSD, 0, Qualifier.PLAIN): r"nsd i",
    (Role.CYCLE, 0, Qualifier.PLAIN): r"cycle(?: number| index)?|loop index|sweep",
    (Role.STEP, 0, Qualifier.PLAIN): (
        r"ns|step(?: index| id| no\.?| number)?|schritt|工步(?:号|序号)?|步次"
    ),
    (Role.STATE, 0, Qualifier.PLAIN): r"state|status|md|step (?:type|name)|工步(?:类型|状态)|状态",
    (Role.FILE, 0, Qualifier.PLAIN): r"file",
    (Role.CHANNEL, 0, Qualifier.PLAIN): r"channel",
    (Role.PER_AREA, 0, Qualifier.PLAIN): r"area normalised",
}
MINUS = r"- ?|neg(?:ative|\.)? ?|minus ?|moins |menos |负"
MINUS_AFTER = r" n.gati(?:va|ve|v)"
# Words that make a column something other than a second measurement.
DERIVED = re.compile(
    r"(?i)fit|calc|theor|predict|resid|smooth|[δ±%]|area|fl.che|normali[sz]|[*×] ?\d"
    r"|(?<![a-z])(?:sim(?:ul\w*)?|model|err(?:or)?|std\w*|sd|dev|sigma|delta|kk|z?-?hit)(?![a-z])"
)
NOT_A_CURVE = re.compile(
    r"(?i)\b(?:ir|ac|end|max|min|set|ref|aux|ocv)\b|correct|free|compens|start|limit|range|anod"
    r"|cathod|over|loss|ampl|open|drop|power|ohmic|nernst|revers"
)
REAL_PART_HINT = re.compile(r"(?i)z'(?!')|re\(z|z[ _]?re(?:al)?(?![a-z])")

# Quick tests of whether a line is worth splitting into headings.
SPECTRUM_HINT = re.compile(r"(?i)fr.[cq]|hz|\bf\b|omega|ω|pulsation|rad|频率|頻率|周波数")
LOG_HINT = re.compile(
    r"(?i)cur|amp|strom|corr?i?ente|courant|intensi|电流|電流|\b(?:[ij]|[mu]?a|idc|im)\b|[ij]_|_m?a\b"
)
TIME_HINT = re.compile(rf"(?i){_TIME}|\bt[-_ ]|date|clock|\b(?:sec|hours?|hrs?)\b|[(\[/] ?[sh]\b")
