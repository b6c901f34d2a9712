// The main job and the client's own behaviour. It is compiled strictly, so it also tests the types.
import { ApiError, createClient, each, file, ok, type Options, type Schemas } from "cbam-portal-client";

type Account = { id: string; eori: string; clientId: string; clientSecret: string };
const { url, ...accounts } = JSON.parse(process.env.ACCOUNTS!) as { url: string } & Record<string, Account>;
const connect = (role: string, options: Partial<Options> = {}) => createClient({ url, ...accounts[role], ...options });
const refusal = (call: Promise<unknown>) => call.then(() => null, (error: ApiError) => [error.status, error.code]);

const sent: string[] = [];
let answersToLose = 1;
async function flaky(request: Request): Promise<Response> {
  sent.push(`${request.method} ${new URL(request.url).pathname}`);
  const response = await fetch(request);
  if (response.status === 201 && answersToLose-- > 0) throw new TypeError("fetch failed");
  return response;
}
const operator = connect("operator", { fetch: flaky });
const verifier = connect("verifier");
const declarant = connect("declarant", { accessToken: "no longer good" });

await Promise.all([1, 2, 3].map(() => ok(operator.GET("/v1/organisation"))));
const works = { name: "Aliağa Works", country: "TR", address: "5 Quay Street", unlocode: "TRALI" };
const installation = await ok(operator.POST("/v1/installations", { body: works }));
const atWorks = { path: { installation_id: installation.id } };
const data: Schemas["ActivityData"] = {
  year: 2026,
  source_streams: [
    { method: "combustion", quantity: "1000 t", ncv: "48 GJ/t", emission_factor: "56.1 tCO2/TJ", used_in: "reformer" },
  ],
  processes: [{ id: "reformer", goods: [{ id: "hydrogen", cn_code: "28041000", quantity: "400 t" }] }],
};
const report = await ok(operator.POST("/v1/installations/{installation_id}/reports", { params: atWorks, body: data }));
const params = { path: { report_id: report.id } };
const ofFile = { path: { ...params.path, name: "meter ş.csv" } };
await ok(operator.PUT("/v1/reports/{report_id}/files/{name}", { params: ofFile, ...file(new Uint8Array([97, 44, 98])) }));
await ok(operator.POST("/v1/reports/{report_id}/submit", { params, body: { verifier_id: accounts.verifier.id } }));
const opinion = { version: 1, opinion: "satisfactory", reference: "VR-1" } as const;
await ok(verifier.POST("/v1/reports/{report_id}/verification", { params, body: opinion }));
const terms = { eori: accounts.declarant.eori };
await ok(operator.POST("/v1/installations/{installation_id}/disclosures", { params: atWorks, body: terms }));

const path = { summary_id: report.id };
const summary = await ok(declarant.GET("/v1/summaries/{summary_id}", { params: { path } }));
const pdf = await ok(declarant.GET("/v1/summaries/{summary_id}", { params: { path, query: { format: "pdf" } }, parseAs: "blob" }));
const events: string[] = [];
for await (const event of each((after) => declarant.GET("/v1/events", { params: { query: { after, limit: 1 } } }))) {
  events.push(event.type);
}
// @ts-expect-error: the contract has no such method.
const wrong = await operator.POST("/v1/calculations", { body: { source_streams: [{ method: "guess" }] } });

console.log(
  JSON.stringify({
    direct: summary.goods[0].per_tonne?.direct,
    pdf: await pdf.slice(0, 4).text(),
    file: await ok(verifier.GET("/v1/reports/{report_id}/files/{name}", { params: ofFile, parseAs: "text" })),
    installations: (await ok(operator.GET("/v1/installations"))).items.length,
    posts: sent.filter((request) => request === "POST /v1/installations").length,
    tokens: sent.filter((request) => request === "POST /oauth/token").length,
    disclosed: events.includes("summary.disclosed"),
    fault: wrong.error?.errors[0].path,
    hidden: await refusal(ok(declarant.GET("/v1/reports/{report_id}", { params }))),
    wrongSecret: await refusal(connect("declarant", { clientSecret: "wrong" }).GET("/v1/summaries")),
  }),
);
