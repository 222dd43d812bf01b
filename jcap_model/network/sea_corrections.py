"""What JCAP corrects in the data of the `searoute` package. Positions are a latitude and a longitude.

A change here changes estimates, and so the profit of saved plans: see `earlier_estimates.py`.
"""

# fmt: off
OTHER_CODES = {
    "CNSHG": "CNSHA", "CNSGH": "CNSHA", "CNNBG": "CNNGB", "CNNBO": "CNNGB", "CNQDG": "CNTAO",
    "CNTXG": "CNTSN", "CNTNG": "CNTSN", "CNTNJ": "CNTSN", "CNDAG": "CNDLC", "CNDAL": "CNDLC",
    "CNXMG": "CNXMN", "CNXAM": "CNXMN", "CNYSA": "CNYAN", "CNYSN": "CNYAN", "CNSZP": "CNSZX",
    "CNGZG": "CNCAN", "CNFZG": "CNFOC", "GUGUM": "GUAPR", "JOAQJ": "JOAQB", "KRICH": "KRINC",
    "REREU": "REPDG", "SADMM": "SADMN", "SAJBI": "SAJUB", "TRAMB": "TRAMR",
}
"""Codes in use for a port that the package lists under another."""
# fmt: on

PORTS = {
    "AEKHL": ("Khalifa Port", 24.81, 54.65),
    "BHKBS": ("Khalifa Bin Salman Port", 26.20, 50.71),
    "BRCDO": ("Cabedelo", -6.97, -34.84),
    "BRIGI": ("Itaguai", -22.93, -43.84),
    "BRNVT": ("Navegantes", -26.90, -48.66),
    "CNDCB": ("Da Chan Bay", 22.54, 113.86),
    "CNTAG": ("Taicang", 31.65, 121.20),
    "CVMIN": ("Mindelo", 16.89, -25.00),
    "EGPSE": ("East Port Said", 31.21, 32.36),
    "EGSUZ": ("Suez", 29.94, 32.56),
    "ESLEI": ("Almeria", 36.83, -2.47),
    "IDMAK": ("Makassar", -5.12, 119.41),
    "IDPNJ": ("Panjang", -5.47, 105.32),
    "IDSOQ": ("Sorong", -0.88, 131.24),
    "ITBDS": ("Brindisi", 40.65, 17.98),
    "KRKAN": ("Gwangyang", 34.89, 127.66),
    "LKHBA": ("Hambantota", 6.12, 81.11),
    "LKTRR": ("Trincomalee", 8.55, 81.22),
    "MAPTM": ("Tanger Med", 35.89, -5.50),
    "MGTMM": ("Toamasina", -18.16, 49.43),
    "NGLKK": ("Lekki", 6.42, 4.01),
    "OMDQM": ("Duqm", 19.67, 57.72),
    "PAMIT": ("Manzanillo", 9.37, -79.88),
    "PHMNN": ("Manila North Harbour", 14.61, 120.95),
    "PHMNS": ("Manila South Harbour", 14.58, 120.96),
    "PTPDL": ("Ponta Delgada", 37.74, -25.66),
    "TNRDS": ("Rades", 36.80, 10.27),
    "USILM": ("Wilmington", 34.19, -77.96),
    "USPAE": ("Everett", 47.98, -122.22),
    "USPDX": ("Portland", 45.63, -122.75),
    "USPWM": ("Portland", 43.65, -70.26),
    "VNCLI": ("Cat Lai", 10.76, 106.79),
}
"""Those that the package lacks, misplaces, or lists in two places."""

CLOSED_PASSAGES = {
    "Corinth Canal": (37.935, 22.985),
    "Euripus Strait": (38.445, 23.595),
    "Menai Strait": (53.18, -4.225),
    "Johor Causeway": (1.465, 103.78),
    "Naruto Strait": (34.245, 134.625),
    "Canso Lock": (45.795, -61.575),
    "Cape Cod Canal": (41.755, -70.59),
    "Nantucket Sound": (41.46, -70.145),
    "Seven Mile Bridge": (24.715, -81.14),
    "Mississippi River Gulf Outlet": (29.855, -89.665),
    "Baptiste Collette Bayou": (29.295, -89.345),
    "Deception Pass": (48.41, -122.62),
}
"""The middle of each lane that is dammed, or too narrow, low or shallow for most container ships."""
