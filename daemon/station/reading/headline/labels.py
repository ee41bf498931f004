"""The words that say what a date is the date of, and that open a letter's subject, in all our languages.

They are plain: in small letters without accents. A dash stands for any letters.
"""

import re

from scanwright.daemon.station.reading.headline.calendars import plain


def _any_of(words: str, then: str = "") -> re.Pattern[str]:
    forms = (word.replace("-", r"\w*").replace("_", " ") for word in plain(words).split())
    return re.compile(rf"(?<!\w)(?:{'|'.join(forms)})(?!\w){then}")


DATE = _any_of(
    """date dated -datum- dato -dato- data fecha päivä- -pvm päiväys dátum- kelt- tarih- ngày tanggal tgl datums
    дата датум ημερομηνία ημ/νία den dne dnia dňa dana le il am -تاريخ -تاریخ -תאריך दिनांक तारीख তারিখ தேதி ದಿನಾಂಕ తేదీ วันที่
    -日期 -日付 発行日 -날짜 -일자"""
)
ISSUE = _any_of(
    """invoice issue- receipt bill statement letter document filed rechnung- beleg- ausgestellt ausstell- brief-
    factur- fattur- fatur- faktur- factuur- émis- emis- emess- expedi- wystaw- vystav- vyhotov- lasku- számla- kiállít-
    kelt- düzenle- račun- izda- išraš- rēķin- sąskait- lập счет- счёт- рахун- фактур- рачун- издава- έκδοσ- τιμολογ-
    -فاتور- -חשבונית 开票- 開立- 発行- 請求- 발행- 작성-"""
)
"""The document's own making."""
OTHER = _any_of(
    """birth- born dob due expir- exp valid- effective period deliver- ship shipped shipping start- end ends ending
    next previous last deadline payable admission admitted arriv- departure check_in check_out rev revised -geburt-
    geb geboren -fällig- zahlbar gültig- liefert- lieferdat- lieferung leistung- -zeitraum -frist- ihr- naissance né
    née échéance- limite livraison votre nacimiento vencim- venciment entrega caduc- naixement nascita nato nata
    scadenza consegna nascimento geboorte- verval- uiterlijk leverings- leverans- leverdatum født fødsel- forfald-
    forfall- betalingsfrist senest- född födelse- förfall- senast syntymä- eräpäivä toimitus- voimassa urodz- płatno-
    termin dostaw- ważn- naroz- naroden- splatn- dodání dodania plnění platn- szület- határid- teljesít- esedékes-
    érvényes nașter- născut- scaden- livrar- doğum vade son_ödeme teslim- sinh hạn lahir jatuh_tempo berlaku rođen-
    rojstv- rojen- dospije- dospeć- zapadl- rok_plač- rok_plać- valut- isporuk- dzimš- termiņš gimim- natus nata рожд-
    народж- ражд- рођ- срок- термін падеж доспе- достав- γέννησ- γεννήσ- λήξ- παράδοσ-
    الميلاد الاستحقاق تولد -לידה जन्म জন্ম เกิด -出生- -生年- -期限- -有效- -截止- -到期- -생년- -기한-"""
)
"""Some other day: a birth, a deadline, a delivery, the letter that is being answered."""
LIMIT = _any_of(
    """until till through before by since from bis seit ab jusqu- avant depuis hasta desde fins
    entro até tot până līdz iki до έως μέχρι do to""",
    then=r"(?:\W+(?:the|zum|au|le|el|il|al))?$",
)
"""The same, but only right before the date: these are common words."""
ORDER = _any_of("order- -auftrag- bestell- commande pedido ordine zamówien- objednáv- заказ-")
"""The document's own date only if it has no other."""
SUBJECT = _any_of(
    """re subject betreff betr objet asunto assumpte oggetto assunto betreft onderwerp vedr vedrørende emne ärende asia
    dotyczy věc vec tárgy subiect konu v/v perihal predmet zadeva temats dėl тема относно предмет θέμα
    الموضوع موضوع הנדון विषय বিষয় பொருள் ವಿಷಯ విషయం เรื่อง 主题 主旨 事由 件名 제목"""
)
