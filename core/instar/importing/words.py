"""The words that sheets use, in English, Chinese, Spanish, Portuguese, Turkish and Persian."""

import re
import unicodedata
from functools import lru_cache

_LETTERS = str.maketrans(
    {"ı": "i", "ي": "ی", "ى": "ی", "ك": "ک", "\u200c": " ", "№": " no ", "º": " ", "°": " ", "ª": " "}
)
KNOWN: set[str] = set()


def ascii_digits(text: str) -> str:
    return text if text.isascii() else re.sub(r"\d", lambda digit: str(unicodedata.digit(digit[0])), text)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.translate(_LETTERS).casefold())
    return ascii_digits("".join(letter for letter in letters if not unicodedata.combining(letter))).translate(
        _LETTERS
    )


def _words(text: str) -> frozenset[str]:
    found = frozenset(_plain(text).split())
    KNOWN.update(found)
    return found


# Headers
FILLER = _words("""of the in at on per by to and for de del do da dos das la el en em por duration
    durations period stage stages phase development developmental dev length duracion duracao periodo fase
    estado desarrollo desenvolvimento sure suresi evre evresi gelisme دوره طول مرحله مدت رشد 期 历期 发育
    歷期 發育 的 第""")
DAY = _words("day days d dia dias gun gunu gunler روز 天 日 天数 天數 日龄")
HOUR = _words("h hr hrs hour hours hora horas saat ساعت 小时 小時")
WEEK = _words("wk week weeks semana semanas hafta هفته 周")
AGE = _words("age edad idade yas سن 年龄 年齡 日龄")
DATE = _words("date dates fecha data tarih tarihi تاریخ 日期")
TIME = DAY | HOUR | WEEK | AGE | DATE | _words("time tiempo tempo zaman زمان 时间 時間 check census")
NUMBER = _words(
    "no nr n num number numbers # count counts numero cantidad quantidade sayi sayisi adet تعداد شماره 数 數 "
    "量 数量 号 號"
)
ID = _words("""id ids individual individuals ind indiv insect insects specimen subject code label sample
    serial individuo individuos insecto inseto codigo birey bocek sira فرد ردیف کد 编号 編號 序号 序號
    个体 個體 虫号""")
REPLICATE = _words(
    "rep reps replicate replicates replication repeticion replica repeticao tekerrur tekrar تکرار 重复 重複"
)
HOLDER = _words(
    "cage dish vial block batch box tube leaf plate tray jaula gaiola bloque bloco placa kafes قفس 笼"
)
TREATMENT = _words("""treatment treatments trt treat group temperature temp host diet strain dose
    concentration conc population cultivar variety plant species photoperiod humidity rh food generation
    genotype line condition tratamiento tratamento temperatura grupo dieta hospedero hospedeiro dosis
    poblacion populacao variedad uygulama muamele sicaklik grup konukcu besin doz cesit تیمار دما میزبان
    غلظت گروه رقم 处理 處理 温度 溫度 寄主 组别 品系 浓度""")
SEX = _words("sex gender sexo genero cinsiyet cinsiyeti esey جنس جنسیت 性别 性別 雌雄")
MATE = _words("mate mates partner paired pair pareja parceiro casal es جفت 配偶 配对")
COLONY = _words("colony stock replaced replacement colonia koloni کلنی 种群")
REMARK = _words("""note notes remark remarks comment comments obs observation observations fate status
    cause censored nota notas observacion observaciones comentario comentarios observacao observacoes not
    notlar aciklama توضیحات توضیح یادداشت ملاحظات 备注 備註 说明""")
EXCLUDED = _words("excluded exclude excluido haric 排除 حذف")
SUMMARY = _words("""total totals sum sums subtotal cumulative cum cumul running accumulated mean means
    average avg median se sem sd std stdev error variance var min max minimum maximum range cv summary
    statistics stats results suma soma media promedio acumulado ee ep dp desvio desviacion resumen resumo
    toplam ortalama ort sh ss standart kumulatif ozet جمع مجموع کل میانگین تجمعی خطای انحراف خلاصه 合计
    合計 总 總 总计 总和 累计 累積 平均 平均值 均值 标准误 标准差 標準 汇总""")
PREADULT = _words(
    "preadult immature immatures juvenile preimaginal preadulto inmaduro imaturo oncesi نابالغ "
    "成虫前期 未成熟"
)
OF_STATISTICS = _words("""standard deviation dev err s e d estandar padrao erro hata sapma معیار استاندارد
    grand""")
DERIVED = _words("""lifespan lifetime life whole cycle apop tpop preoviposition postoviposition pre post
    survival ratio rate percent % ciclo vida preoviposicion preoviposicao ovipozisyon preovipozisyon
    产卵前期 产卵期 世代 全""")
MEASURE = _words("""weight mass size width mg g mm um kg wing body head peso tamano longitud comprimento
    agirlik agirligi boy وزن 体重 重 体长 year month observer""")

# What is counted
EGG = _words("egg eggs huevo huevos ovo ovos yumurta yumurtalar تخم 卵")
OFFSPRING = _words("""fecundity oviposition offspring progeny reproduction laid births fecundidad
    oviposicion puesta descendencia fecundidade oviposicao postura prole dogurganlik yavru ureme باروری
    تخمریزی تخمگذاری ریزی گذاری نتاج 产卵 產卵 产卵量 產卵量 繁殖 繁殖力 产仔 产蚜""")
HATCHED = _words("""hatched hatch hatching viable fertile eclosionados eclosion viables eclodidos eclosao
    viaveis acilan acilim تفریخ 孵化""")
PREY = _words("""prey preys predation consumption consumed eaten killed parasitism parasitized parasitised
    hosts feeding presa presas depredacion consumo consumidas predacao parasitismo av avlanma tuketim
    tuketilen predasyon شکار شکارگری طعمه تغذیه 捕食 捕食量 猎物 獵物 取食 取食量 寄生""")
DAILY = _words("daily diario diaria diarios gunluk روزانه 每日 逐日")
ALONE = _words("alone lone single solitary solos sozinhos yalniz تنها 单独")
GENERIC = _words("""sheet hoja planilha folha sayfa tabelle feuil برگه 工作表 data datos dados veri
    veriler داده 数据 數據 raw table tabla tabela tablo جدول life history histories lifetable vida
    bireyler افراد 生命表 from cohort""")

# Stages and events
LARVA = _words("l larva larvae larval larvas larvario لارو لاروی 幼虫 幼蟲")
NYMPH = _words("n nymph nymphs nymphal ninfa ninfas ninfal nimf پوره پورگی 若虫 若蟲 若蚜")
INSTAR = _words("instar instars estadio donem donemi سن 龄 齡 st nd rd th er o a ro")
OTHER_IMMATURE = _words("""protonymph deutonymph tritonymph protochrysalis deutochrysalis teleiochrysalis
    crawler protoninfa deutoninfa protonimf deutonimf""")
PREPUPA = _words("prepupa prepupae prepupal pp پیششفیره 预蛹 預蛹 前蛹")
PUPA = _words("p pupa pupae pupal pupas pupation cocoon mummy crisalida شفیره شفیرگی 蛹 化蛹")
ADULT = _words("adult adults imago adulto adultos adulta ergin بالغ کامل 成虫 成蟲 成蚜")
LONGEVITY = _words("longevity longevidad longevidade omur omru عمر 寿命 壽命")
EMERGENCE = _words("emergence emerged emergencia cikis cikisi ظهور 羽化")
BIRTH = _words("birth born start started inicio nacimiento nascimento dogum baslangic تولد شروع 出生 开始")
DEATH = _words("""dead death died die dies † ✝ muerto muerta muerte murio morto morta morte morreu olu
    oldu olum مرده مرگ مرد تلف 死 死亡""")
ORDINALS = {
    word: number
    for number, names in enumerate(
        (
            "i first primer primero primeiro birinci اول یک 一",
            "ii second segundo ikinci دوم دو 二",
            "iii third tercer tercero terceiro ucuncu سوم سه 三",
            "iv fourth cuarto quarto dorduncu چهارم چهار 四",
            "v fifth quinto besinci پنجم پنج 五",
            "vi sixth sexto altinci ششم شش 六",
            "vii seventh 七",
            "viii eighth 八",
        ),
        1,
    )
    for word in _words(names)
}

# Cells
FEMALE = _words("f female females fem ♀ hembra hembras femea femeas disi ماده 雌 雌性 雌虫 雌蟲")
MALE = _words("m male males ♂ macho machos erkek نر 雄 雄性 雄虫 雄蟲")
SEX_INITIALS = {"sexo": {"h": "F"}, "cinsiyet": {"d": "F", "e": "M"}}
UNSEXED = _words("""n u unknown unsexed undetermined none nd desconocido indeterminado desconhecido
    bilinmiyor belirsiz نامشخص نامعلوم 未知 不明""")
NOTHING = _words("na nan nd null none nil nc yok ندارد 无 無")
LOST = _words("""escaped escape lost missing censored alive removed accident accidental accidentally
    escapo escapado escapada perdido perdida vivo viva fugiu escapou fuga kacti kayip kayboldu canli فرار
    گم زنده 逃逸 逃跑 逃 丢失 存活 失踪""")
YES = _words("yes y x true 1 si sim evet بله 是 ✓")

CHINESE = frozenset(word for word in KNOWN if re.fullmatch("[\u4e00-\u9fff]+", word))
_TOKEN = re.compile(
    "|".join(sorted(CHINESE, key=lambda word: (-len(word), word)))
    + r"|[\u4e00-\u9fff]|\d+(?:[.,]\d+)?|[^\W\d_\u4e00-\u9fff]+|[♀♂†✝#%✓]"
)


@lru_cache(maxsize=50_000)
def tokens(text: str) -> tuple[str, ...]:
    """The words and numbers of a text, without case or accents."""
    return tuple(_TOKEN.findall(re.sub(r"\b(pre|post|پیش)[- ]+(?=\w)", r"\1", _plain(text))))


def mentions(text: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(tokens(text))


def is_just(text: str, vocabulary: frozenset[str], allowing: frozenset[str] = frozenset()) -> bool:
    """Whether the text has a word of the vocabulary, and besides only fillers and the allowed words."""
    return mentions(text, vocabulary) and all(
        word in vocabulary or word in FILLER or word in allowing for word in tokens(text)
    )


def without_brackets(text: str) -> str:
    return re.sub(r"\s*[(\[（][^)\]）]*[)\]）]", "", text).strip() or text


def key(text: str) -> str:
    """What stays of a name when case, spacing and the way of typing a degree sign are set aside."""
    return re.sub(r"[\s_]+", "", _plain(text.replace("℃", "C")))
