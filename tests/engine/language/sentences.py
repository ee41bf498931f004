"""The same two everyday sentences in each language."""

import re

from scanwright.engine.language.folding import MARKED_LETTERS

SENTENCES = {
    "eng": "We have received your letter and will send you an answer next week. Please call us if you have questions.",
    "deu": "Wir haben Ihren Brief erhalten und schicken nächste Woche eine Antwort. Rufen Sie uns bei Fragen bitte an.",
    "fra": "Nous avons reçu votre lettre et l'enverrons la semaine prochaine. Appelez si vous avez des questions.",
    "spa": "Hemos recibido su carta y le daremos una respuesta la próxima semana. Llame si tiene alguna pregunta.",
    "ita": "Abbiamo ricevuto la sua lettera e daremo una risposta la prossima settimana. Ci chiami se ha domande.",
    "por": "Recebemos a sua carta e vamos enviar uma resposta na próxima semana. Ligue se você não entender tudo.",
    "nld": "Wij hebben uw brief ontvangen en sturen volgende week een antwoord. Bel ons als u nog vragen heeft.",
    "dan": "Vi har modtaget dit brev og sender et svar i næste uge. Ring til os, hvis du har nogle spørgsmål.",
    "swe": "Vi har fått ditt brev och skickar ett svar nästa vecka. Ring oss om du har några frågor.",
    "nor": "Vi har mottatt brevet ditt og sender et svar neste uke. Ring oss hvis du har noen spørsmål.",
    "fin": "Olemme saaneet kirjeen ja lähetämme vastauksen ensi viikolla. Soita meille, jos sinulla on kysyttävää.",
    "pol": "Otrzymaliśmy twój list i damy odpowiedź w przyszłym tygodniu. Zadzwoń do nas, jeśli masz jakieś pytania.",
    "ces": "Dostali jsme váš dopis a odpověď pošleme příští týden. Zavolejte nám, pokud máte nějaké otázky.",
    "hun": "Megkaptuk a levelet, és a jövő héten küldjük a választ. Hívjon minket, ha még van valami kérdése.",
    "ron": "Am primit scrisoarea și vom trimite un răspuns săptămâna viitoare. Sunați dacă aveți întrebări.",
    "tur": "Mektubu aldık ve gelecek hafta size bir cevap vereceğiz. Sorunuz varsa lütfen bizi arayın.",
    "vie": "Chúng tôi đã nhận được thư của bạn và sẽ trả lời vào tuần sau. Hãy gọi nếu bạn có câu hỏi.",
    "rus": "Мы получили ваше письмо и отправим ответ на следующей неделе. Позвоните нам, если у вас есть вопросы.",
    "ukr": "Ми отримали ваш лист і надішлемо відповідь наступного тижня. Дзвоніть нам, якщо у вас є питання.",
    "ell": "Λάβαμε το γράμμα σας και θα στείλουμε απάντηση την επόμενη εβδομάδα. Καλέστε μας αν έχετε ερωτήσεις.",
    "cat": "Hem rebut la seva carta i enviarem una resposta la setmana que ve. Truqui si té alguna pregunta.",
    "slk": "Dostali sme váš list a odpoveď pošleme budúci týždeň. Zavolajte nám, ak máte nejaké otázky.",
    "slv": "Prejeli smo vaše pismo in odgovor bomo poslali naslednji teden. Pokličite nas, če imate vprašanja.",
    "hrv": "Primili smo vaše pismo i poslat ćemo odgovor sljedeći tjedan. Tko ima vremena, neka prije dođe.",
    "srp": "Примили смо ваше писмо и одговор ћемо послати следеће недеље. Позовите нас ако имате још питања.",
    "srp_latn": "Primili smo vaše pismo i odgovor ćemo poslati sledeće nedelje. Pozovite nas pre, ako imate vremena.",
    "bul": "Получихме вашето писмо и ще изпратим отговор следващата седмица. Обадете се, ако имате въпроси.",
    "lav": "Mēs saņēmām jūsu vēstuli un atbilde būs nākamajā nedēļā. Zvaniet mums, ja jums ir jautājumi.",
    "lit": "Gavome jūsų laišką ir atsakymą pateiksime kitą savaitę. Skambinkite mums, jei turite klausimų.",
    "ind": "Kami telah menerima surat Anda dan akan mengirim jawaban minggu depan. Hubungi kami jika ada pertanyaan.",
    "lat": "Litteras tuas accepimus et paucis diebus tibi scribam. Si quid quaeris, scribe ad nos quam primum.",
    "grc": "Τὴν ἐπιστολήν σου ἐλάβομεν καὶ μετὰ ἑπτὰ ἡμέρας γράψω σοι. Εἰ δέ τι θέλεις, ἐλθὲ πρὸς ἡμᾶς.",
    "deu_latf": "Wir haben Ihren Brief erhalten und theilen mit, daß die Antwort bey uns liegt. Seyn Sie ohne Sorge.",
}
SHAPED_SENTENCES = {
    "ara": "وصلت رسالتكم إلى المكتب، وسوف نرسل الجواب في الأسبوع القادم. اتصلوا بنا إذا كان لديكم أي سؤال.",
    "fas": "نامه شما به دفتر ما رسید و پاسخ آن هفته آینده فرستاده می‌شود. اگر پرسشی دارید با ما تماس بگیرید.",
    "urd": "ہمیں آپ کا خط مل گیا ہے اور ہم اگلے ہفتے جواب بھیجیں گے اگر کوئی سوال ہو تو ہم سے رابطہ کریں",
    "heb": "קיבלנו את המכתב שלכם ונשלח תשובה בשבוע הבא. אם יש לכם שאלות, אפשר להתקשר אלינו בכל יום.",
    "hin": "हमें आपका पत्र मिल गया है और हम अगले सप्ताह उत्तर देंगे। यदि कोई प्रश्न हो तो हमसे संपर्क करें।",
    "mar": "तुमचे पत्र आम्हाला प्राप्त झाले आहे आणि उत्तर पुढील वेळी दिले जाईल. काही प्रश्न असल्यास संपर्क करा.",
    "san": "ततः स राजा वनं गत्वा तत्र मुनिं दृष्ट्वा इदं वचनम् उवाच । यत्र धर्मः तत्र जयः इति मे मतिः ।",
    "tam": "உங்கள் கடிதம் எங்களுக்கு கிடைத்தது. அடுத்த வாரம் பதில் அனுப்புவோம். ஏதாவது கேள்வி இருந்தால் எங்களை கேளுங்கள்.",
    "kan": "ನಿಮ್ಮ ಪತ್ರ ಇಲ್ಲಿ ಇದೆ ಮತ್ತು ಉತ್ತರ ಮುಂದಿನ ವಾರ ಇರುತ್ತದೆ. ಯಾವುದೆ ಪ್ರಶ್ನೆ ಇದ್ದರೆ ದಯವಿಟ್ಟು ಸಂಪರ್ಕಿಸಿ.",
    "tel": "మీ లేఖ ఇక్కడ ఉంది మరియు ఫలితం తరువాత వారం ఉంది. ఏదైనా ప్రశ్న ఉంటే దయచేసి సంప్రదించండి.",
    "ben": "আমরা আপনার চিঠি পেয়েছি এবং আগামী সপ্তাহে উত্তর পাঠাব। কোনো প্রশ্ন থাকলে আমাদের সাথে যোগাযোগ করুন।",
    "tha": "เราได้รับจดหมายของคุณแล้ว และจะตอบในสัปดาห์หน้า หากมีคำถาม โปรดติดต่อเรา",
    "chi_sim": "我们已经收到您的来信，将在下个星期给您答复。如果还有问题，请随时打电话和我们联系。",
    "chi_tra": "我們已經收到您的來信，將在下個星期給您答覆。如果還有問題，請隨時打電話和我們聯繫。",
    "jpn": "お手紙を受け取りました。来週までにメールで返事を送ります。質問があれば、いつでも電話してください。",
    "kor": "보내 주신 편지를 잘 받았습니다. 다음 주에 답장을 보내겠습니다. 질문이 있으면 언제든지 전화해 주세요.",
}


def words_in(text):
    return re.findall(rf"[\w{MARKED_LETTERS}]+'?", text)
