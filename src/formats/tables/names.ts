import { ROLES, type Role } from '../options.ts';

/** The names that leave no doubt, best first, in lower case and without punctuation. */
const NAMES: Record<Role, string> = {
  session:
    'searchid srchid serpid searchrequestid requestid rankingid listid slateid searchsessionid impressionid ' +
    'sessionid sessid session sid sessionkey searchkey',
  query:
    'query querytext userquery searchquery searchterm searchterms querystring searchphrase searchtext ' +
    'normalizedquery searchkeyword keyword keywords term q queryid qid queryhash topic topicid',
  document:
    'docid documentid document doc querydocid docno resultid itemid productid propid objectid listingid hotelid ' +
    'articleid sku asin urlid url item product result hitid hit resultsid itemsid hitsid docsid urlmd5',
  rank:
    'position rank pos displayposition resultposition resultrank serpposition itemposition ordinal slot ' +
    'itemlistposition itemlistindex',
  click:
    'click clicked clickbool isclick isclicked wasclicked hasclick didclick clickflag clickcount numclicks nclicks ' +
    'itemsclickedinlist totalclicks',
  count: 'count cnt sessions sessioncount numsessions nsessions frequency freq',
  region: 'region regionid',
  grade: 'grade relevancegrade relevance relevancelabel judgment judgement rel label',
  vertical: 'vertical isvertical verticalflag layout',
  intent: 'intent verticalintent intentweight intentprobability',
  time:
    'timestamp eventtimestamp searchtimestamp eventtime searchtime requesttime impressiontime datetime time ts ' +
    'eventts loggedat shownat searchedat occurredat at eventdate searchdate date dt createdat day',
  user: 'userid userpseudoid usertoken clientid visitorid anonymousid distinctid customerid deviceid cookieid user uid',
  target: '',
  impressions:
    'impressions itemsviewedinlist impressioncount impressionscount numimpressions nimpressions totalimpressions imps ' +
    'impr views viewcount viewscount numviews nviews totalviews timesshown shows displays exposures impression view',
  page: 'page currentpage pg pageno pagenum pagenumber pagenr pageindex resultpage resultspage resultpagenumber resultspagenumber',
  offset: 'pageoffset resultoffset resultsoffset offset from start',
  row: 'row gridrow rowindex rowidx rownum rownumber rowposition rowpos',
  column: 'column col gridcolumn gridcol columnindex colindex colidx columnnumber colnum columnposition colpos',
  distance: 'clickdistance',
  sponsored:
    'sponsored issponsored sponsoredflag isad ad adflag advert isadvert pinned ispinned pinnedflag promoted ispromoted',
  original:
    'originalposition originalrank originalpos origposition origrank origpos preswapposition preswaprank ' +
    'positionbeforeswap rankbeforeswap unswappedposition unswappedrank',
  title:
    'title doctitle documenttitle itemtitle producttitle resulttitle pagetitle listingtitle headline itemname productname',
};

const PLURAL: Role[] = ['document', 'rank', 'click', 'grade', 'vertical', 'original', 'title'];

const PREFERENCE = new Map(
  ROLES.map((role) => {
    const names = NAMES[role].split(' ').filter(Boolean);
    const plurals = PLURAL.includes(role) ? names.flatMap((name) => [`${name}s`, `${name}list`, `${name}slist`]) : [];
    return [role, [...names, ...plurals]];
  }),
);

export function plainName(name: string): string {
  return name
    .slice(0, 100)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');
}

/** The columns whose names say this role, best first. `event.position` counts as `position`. */
export function columnsNamed(header: readonly string[], role: Role): number[] {
  const names = PREFERENCE.get(role)!;
  const preference = header.map((name) => {
    const whole = names.indexOf(plainName(name));
    const last = whole < 0 && name.includes('.') ? names.indexOf(plainName(name.split('.').pop()!)) : -1;
    return last >= 0 ? names.length + last : whole;
  });
  return [...header.keys()].filter((column) => preference[column] >= 0).sort((a, b) => preference[a] - preference[b]);
}

/** The names from `time` on are everyday words, which a row of data may hold too. */
const ROLE_OF = new Map(
  [...PREFERENCE].slice(0, ROLES.indexOf('time')).flatMap(([role, names]) => names.map((name) => [name, role])),
);

/** How many roles the cells of a row name. */
export function rolesNamedIn(cells: readonly string[]): number {
  return new Set(cells.slice(0, 1000).flatMap((cell) => ROLE_OF.get(plainName(cell)) ?? [])).size;
}
