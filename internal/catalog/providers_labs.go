package catalog

import "github.com/keyctl/keyctl/internal/verdict"

// Reasons why a probe is free, and sources, that many entries have in common.
const (
	listsModels    = "It lists models, and runs none."
	readsIdentity  = "It reads whose key this is."
	readsUsage     = "It reads the account's balance or limits."
	listsResources = "It lists what the account has, and changes nothing."
	emptyChat      = "The body names no model and has no message, so there is nothing to run. No read-only call is known that needs a key."

	crush       = "charmbracelet/crush internal/config/VALIDATION.md, not on its main branch"
	catwalk     = "charmbracelet/catwalk internal/providers/configs"
	betterleaks = "betterleaks/betterleaks config/betterleaks.toml"
	credsweeper = "Samsung/CredSweeper credsweeper/rules/config.yaml"
	trufflehog  = "trufflesecurity/trufflehog pkg/detectors/"
	scalibr     = "google/osv-scalibr veles/secrets/"
	codexBar    = "steipete/CodexBar docs/"

	uuid             = "{anyhex:8}-{anyhex:4}-{anyhex:4}-{anyhex:4}-{anyhex:12}"
	apiKeyHeader     = "x-api-key: {key}"
	anthropicVersion = "anthropic-version: 2023-06-01"
)

// modelsProbe suits an OpenAI-style API whose list of models is known to need a key.
var modelsProbe = []Probe{{URL: "/models", Reading: ReadList}}

// restrictedOn403 suits an API that keeps 403 for keys that it knows.
var restrictedOn403 = []Rule{{Status: []int{403}, Verdict: verdict.Valid, Detail: "restricted: it lacks the permission for this call"}}

var openAIRules = []Rule{
	{Status: []int{401, 403}, Phrases: []string{"missing scopes", "insufficient permissions"}, Verdict: verdict.Valid, Detail: "restricted"},
	{
		Status: []int{401}, Phrases: []string{"ip not authorized", "ip is not authorized", "ip_not_authorized", "ip address", "allowlist", "member of an organization", "organization membership", "no_organization"},
		Verdict: verdict.Error, Detail: "the account's IP allowlist or organisation is in the way, not the key",
	},
	{Status: []int{429}, Phrases: []string{"insufficient_quota", "credit_balance_exhausted"}, Verdict: verdict.Valid, Detail: "the account has no funds"},
}

var anthropicRules = []Rule{
	{Status: []int{400}, Phrases: []string{"anthropic-workspace-id"}, Verdict: verdict.Valid, Detail: "tied to a user: its requests need the header anthropic-workspace-id"},
}

// labProviders are the makers of models in America and Europe.
var labProviders = []Provider{
	{
		ID: "openai", Name: "OpenAI",
		Env: []string{"OPENAI_API_KEY", "OPENAI_ADMIN_KEY"}, BaseURLEnv: []string{"OPENAI_BASE_URL", "OPENAI_API_BASE"},
		OtherKeys: [][]string{{"OPENAI_ADMIN_KEY"}},
		Shapes: []Shape{
			{Rule: "openai-project-key", Patterns: []string{"sk-proj-{url:20-200}T3BlbkFJ{url:20-200}"}, Usual: []int{74, 58, 20}},
			{Rule: "openai-service-account-key", Patterns: []string{"sk-svcacct-{url:20-200}T3BlbkFJ{url:20-200}", "sk-service-{url:20-200}T3BlbkFJ{url:20-200}"}, Usual: []int{74, 58}},
			{Rule: "openai-admin-key", Patterns: []string{"sk-admin-{url:20-200}T3BlbkFJ{url:20-200}"}, Usual: []int{74, 58}},
			{Rule: "openai-legacy-key", Patterns: []string{"sk-{alnum:20}T3BlbkFJ{alnum:20}"}},
			{Rule: "openai-key", Patterns: []string{"sk-proj-{url:48-}", "sk-svcacct-{url:48-}", "sk-admin-{url:48-}", "sk-None-{alnum:48-}"}, Loose: true},
			{Rule: "openai-bare-key", Patterns: []string{"sk-{alnum:48-}"}, Shared: true, Loose: true, Usual: []int{48}},
		},
		RotateURL: "https://platform.openai.com/api-keys",
		BaseURL:   "https://api.openai.com/v1",
		Probes: []Probe{
			{For: []string{"sk-admin-"}, URL: "/organization/admin_api_keys", Reading: ReadList, Rules: openAIRules},
			{URL: "/models", Reading: ReadList, Rules: openAIRules, Facts: FactPaths{Account: "header:openai-organization"}},
		},
		Free:    "It lists models, or for an admin key the names of the admin keys, and runs nothing.",
		Listing: Listing{URL: "/models"},
		Sources: []string{"developers.openai.com/docs/guides/error-codes", betterleaks, trufflehog + "openaiadmin", "microsoft/PowerToys#32989"},
	},
	{
		ID: "anthropic", Name: "Anthropic", Aliases: []string{"claude"},
		Env: []string{"ANTHROPIC_API_KEY", "ANTHROPIC_ADMIN_KEY", "CLAUDE_CODE_OAUTH_TOKEN"}, BaseURLEnv: []string{"ANTHROPIC_BASE_URL"},
		OtherKeys: [][]string{{"ANTHROPIC_ADMIN_KEY"}, {"CLAUDE_CODE_OAUTH_TOKEN"}},
		Shapes: []Shape{
			{Rule: "anthropic-api-key", Patterns: []string{"sk-ant-api03-{url:93}AA"}},
			{Rule: "anthropic-admin-key", Patterns: []string{"sk-ant-admin01-{url:93}AA"}},
			{Rule: "anthropic-oauth-token", Patterns: []string{"sk-ant-oat01-{url:60-}"}},
			{Rule: "anthropic-user-key", Patterns: []string{"sk-ant-usr-{url:60-}"}},
			{Rule: "anthropic-key", Patterns: []string{"sk-ant-api03-{url:84-}", "sk-ant-{url:90-}"}, Loose: true},
		},
		RotateURL: "https://console.anthropic.com/settings/keys",
		BaseURL:   "https://api.anthropic.com",
		Probes: []Probe{
			{
				For: []string{"sk-ant-admin"}, URL: "/v1/organizations/me", Auth: apiKeyHeader, Headers: []string{anthropicVersion},
				Facts: FactPaths{Account: "name"},
			},
			{
				For: []string{"sk-ant-oat"}, URL: "/v1/models", Headers: []string{anthropicVersion, "anthropic-beta: oauth-2025-04-20"},
				Reading: ReadList,
				Rules: []Rule{
					{Status: []int{401}, Phrases: []string{"not supported"}, Verdict: verdict.Unverifiable, Detail: "the endpoint takes no OAuth token"},
					{Status: []int{403}, Phrases: []string{"scope"}, Verdict: verdict.Valid, Detail: "restricted"},
				},
			},
			{For: []string{"sk-ant-ort", "sk-ant-sid"}, Unverifiable: "it is a refresh token or a browser session, which the API does not take"},
			{
				URL: "/v1/models", Auth: apiKeyHeader, Headers: []string{anthropicVersion}, Reading: ReadList, Rules: anthropicRules,
				Facts: FactPaths{Account: "header:anthropic-organization-id"},
			},
		},
		Free:    "It lists models, or for an admin key reads the organisation's name, and runs nothing.",
		Listing: Listing{URL: "/v1/models?limit=1000", Cursor: "last_id", Param: "after_id", More: "has_more=true"},
		Sources: []string{"platform.claude.com/docs/en/api/errors", betterleaks, trufflehog + "anthropic", "anthropics/claude-code#28091", "cloudflare/cloudflare-os#402"},
	},
	{
		ID: "gemini", Name: "Google Gemini", Aliases: []string{"google"},
		Env: []string{"GEMINI_API_KEY", "GOOGLE_API_KEY", "GOOGLE_GENERATIVE_AI_API_KEY"}, BaseURLEnv: []string{"GOOGLE_GEMINI_BASE_URL"},
		Shapes: []Shape{
			{Rule: "gemini-api-key", Patterns: []string{"AQ.Ab8R{url:46}"}},
			{Rule: "google-api-key", Patterns: []string{"AIza{url:35}"}},
			{Rule: "gemini-key", Patterns: []string{"AQ.{url:50}"}, Loose: true},
		},
		RotateURL: "https://aistudio.google.com/apikey",
		BaseURL:   "https://generativelanguage.googleapis.com",
		Probes: []Probe{{
			URL: "/v1beta/models", Auth: "x-goog-api-key: {key}", Reading: ReadList,
			Rules: []Rule{
				{Status: []int{400}, Phrases: []string{"API_KEY_INVALID", "API key not valid", "API key expired"}, Verdict: verdict.Invalid},
				{Status: []int{400}, When: "error.status=FAILED_PRECONDITION", Verdict: verdict.Error, Detail: "the location or billing is in the way, not the key"},
				{Status: []int{403}, Phrases: []string{"reported as leaked"}, Verdict: verdict.Invalid, Detail: "Google has blocked the key as leaked"},
				{
					Status: []int{403},
					When: "error.details.reason=SERVICE_DISABLED|API_KEY_SERVICE_BLOCKED|API_KEY_HTTP_REFERRER_BLOCKED|" +
						"API_KEY_IP_ADDRESS_BLOCKED|API_KEY_ANDROID_APP_BLOCKED|API_KEY_IOS_APP_BLOCKED",
					Verdict: verdict.Valid, Detail: "restricted: a live Google key that cannot call Gemini from here",
				},
				{Status: []int{401}, Verdict: verdict.Invalid, Detail: "Gemini refused the key, though an AIza key may still work on other Google APIs"},
			},
		}},
		Free:    listsModels,
		Listing: Listing{URL: "/v1beta/models?pageSize=1000", IDs: "models.name", Cursor: "nextPageToken", Param: "pageToken"},
		Sources: []string{"googleapis/googleapis google/api/error_reason.proto", betterleaks, trufflehog + "googlegemini", "continuedev/continue#11541", "Kilo-Org/kilocode#11763"},
	},
	{
		ID: "xai", Name: "xAI", Aliases: []string{"grok"}, Env: []string{"XAI_API_KEY"}, BaseURLEnv: []string{"XAI_BASE_URL"},
		Shapes: []Shape{
			{Rule: "xai-api-key", Patterns: []string{"xai-{alnum:80}"}},
			{Rule: "xai-management-key", Patterns: []string{"xai-token-{alnum:80}"}},
		},
		RotateURL: "https://console.x.ai",
		BaseURL:   "https://api.x.ai/v1",
		Probes: []Probe{
			{For: []string{"xai-token-"}, Unverifiable: "it is a management key, which the model API does not take"},
			{
				URL: "/api-key",
				Rules: []Rule{
					{Status: []int{400}, Phrases: []string{"incorrect api key", "invalid api key", "key is incorrect"}, Verdict: verdict.Invalid},
					{Status: []int{200}, When: "api_key_blocked=true", Verdict: verdict.Invalid, Detail: "the key is blocked"},
					{Status: []int{200}, When: "api_key_disabled=true", Verdict: verdict.Invalid, Detail: "the key is disabled"},
					{Status: []int{200}, When: "team_blocked=true", Verdict: verdict.Valid, Detail: "its team is blocked, as happens without credit"},
				},
				Facts: FactPaths{Account: "team_id", Scopes: "acls"},
			},
		},
		Free: readsIdentity, Listing: Listing{URL: "/models"},
		Sources: []string{trufflehog + "xai", scalibr + "grokxaiapikey", "continuedev/continue#10778"},
	},
	{
		ID: "mistral", Name: "Mistral AI", Env: []string{"MISTRAL_API_KEY"}, BaseURLEnv: []string{"MISTRAL_BASE_URL"},
		Shapes:    []Shape{{Rule: "mistral-api-key", Patterns: []string{"{alnum:32}"}, Context: []string{"mistral"}}},
		RotateURL: "https://console.mistral.ai/api-keys",
		BaseURL:   "https://api.mistral.ai/v1",
		Probes:    modelsProbe, Free: listsModels, Listing: Listing{URL: "/models"},
		Sources: []string{betterleaks, scalibr + "mistralapikey"},
	},
	{
		ID: "cohere", Name: "Cohere", Env: []string{"CO_API_KEY", "COHERE_API_KEY"}, BaseURLEnv: []string{"CO_API_URL"},
		Shapes:    []Shape{{Rule: "cohere-api-key", Patterns: []string{"{alnum:40}"}, Context: []string{"cohere", "co_api_key"}}},
		RotateURL: "https://dashboard.cohere.com/api-keys",
		BaseURL:   "https://api.cohere.com",
		Probes: []Probe{{
			Method: "POST", URL: "/v1/check-api-key", Expect: []string{"valid=true"},
			Rules: []Rule{{Status: []int{200}, When: "valid=false", Verdict: verdict.Invalid}},
			Facts: FactPaths{Account: "organization_id"},
		}},
		Free:    "The call exists to check a key.",
		Listing: Listing{URL: "/v1/models?page_size=1000", IDs: "models.name", Cursor: "next_page_token", Param: "page_token"},
		Sources: []string{"docs.cohere.com/reference/check-api-key", betterleaks},
	},
	{
		ID: "perplexity", Name: "Perplexity", Env: []string{"PERPLEXITY_API_KEY"},
		Shapes:    []Shape{{Rule: "perplexity-api-key", Patterns: []string{"pplx-{alnum:48}"}}},
		RotateURL: "https://perplexity.ai/settings/api",
		BaseURL:   "https://api.perplexity.ai",
		Probes: []Probe{
			{URL: "/async/chat/completions", Rules: []Rule{{Status: []int{404, 405, 410}, Verdict: verdict.Unverifiable, Detail: "the list of jobs has moved"}}},
			{Fallback: true, URL: "/v1/async/sonar"},
		},
		Free:    "It lists the account's earlier jobs, and starts none.",
		Sources: []string{"docs.perplexity.ai/api-reference/async-sonar-get", scalibr + "perplexityapikey", betterleaks},
	},
	{
		ID: "morph", Name: "Morph", Env: []string{"MORPH_API_KEY"},
		RotateURL: "https://morphllm.com/api-keys",
		BaseURL:   "https://api.morphllm.com/v1",
		Probes:    []Probe{{URL: "/models", Reading: ReadList, Control: true}},
		Free:      listsModels, Listing: Listing{URL: "/models"},
		Sources: []string{"docs.morphllm.com/auth", "docs.morphllm.com/api-reference/endpoint/models"},
	},
}
