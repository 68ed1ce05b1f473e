package catalog

import "github.com/keyctl/keyctl/internal/verdict"

var twilioProbe = []Probe{{
	URL: "/v2/Services", Auth: "Authorization: Basic base64({key})", Refusals: []int{403},
	Rules: []Rule{
		{Status: []int{401, 403}, When: "code=70051", Verdict: verdict.Unverifiable, Detail: "Twilio speaks of a missing permission, not of a wrong key"},
		{Status: []int{403}, When: "code=20008", Verdict: verdict.Valid, Detail: "restricted: these are test credentials"},
	},
}}

// businessProviders carry messages, documents and payments.
var businessProviders = []Provider{
	{
		ID: "slack", Name: "Slack", Env: []string{"SLACK_TOKEN", "SLACK_BOT_TOKEN", "SLACK_USER_TOKEN", "SLACK_APP_TOKEN"},
		OtherKeys: [][]string{{"SLACK_USER_TOKEN"}, {"SLACK_APP_TOKEN"}},
		Shapes: []Shape{
			{Rule: "slack-bot-token", Patterns: []string{"xoxb-{digit:10-14}-{digit:10-14}-{alnum:24-34}"}, Usual: []int{24}},
			{Rule: "slack-user-token", Patterns: []string{"xoxp-{digit:10-14}-{digit:10-14}-{digit:10-14}-{alnum:28-34}"}, Usual: []int{32}},
			{Rule: "slack-app-token", Patterns: []string{"xapp-{digit:1}-{upper:9-13}-{digit:10-14}-{alnum:32-}"}},
			{Rule: "slack-rotating-token", Patterns: []string{"xoxe.xoxb-{digit:1}-{alnum:100-}", "xoxe.xoxp-{digit:1}-{alnum:100-}"}},
			{Rule: "slack-refresh-token", Patterns: []string{"xoxe-{digit:1}-{alnum:100-}"}},
			{Rule: "slack-session-token", Patterns: []string{"xoxc-{digit:9-14}-{digit:9-14}-{digit:9-14}-{hex:32-}", "xoxd-{b64+%=:100-}"}},
			{Rule: "slack-token", Loose: true, Patterns: []string{
				"xoxb-{digit:1-}-{alnum+-:16-}", "xoxa-{digit:1-}-{alnum+-:16-}", "xoxp-{digit:1-}-{alnum+-:16-}",
				"xoxr-{digit:1-}-{alnum+-:16-}", "xoxs-{digit:1-}-{alnum+-:16-}",
				"xoxb-{alnum:10-}-{alnum+-:10-}", "xoxa-{alnum:10-}-{alnum+-:10-}", "xoxp-{alnum:10-}-{alnum+-:10-}",
				"xoxr-{alnum:10-}-{alnum+-:10-}", "xoxs-{alnum:10-}-{alnum+-:10-}",
				"xoxb-{alnum:20-}", "xoxa-{alnum:20-}", "xoxp-{alnum:20-}", "xoxr-{alnum:20-}", "xoxs-{alnum:20-}",
			}},
		},
		RotateURL: "https://api.slack.com/apps",
		BaseURL:   "https://slack.com/api",
		Probes: []Probe{
			{For: []string{"xoxe-", "xoxr-"}, Unverifiable: spendsRefreshToken},
			{For: []string{"xoxc-", "xoxd-"}, Unverifiable: "it is half of a browser session, and works only with the other half"},
			{
				Method: "POST", URL: "/auth.test", Expect: []string{"ok=true"},
				Rules: []Rule{
					{When: "error=invalid_auth", Verdict: verdict.Invalid, Detail: "the token was refused, as it also is from an address that its app does not allow"},
					{When: "error=account_inactive|token_revoked|token_expired", Verdict: verdict.Invalid},
					{When: "error=ratelimited", Verdict: verdict.Error, Code: verdict.RateLimited, Detail: "Slack asks for fewer requests"},
				},
				Facts: FactPaths{Account: "team|app_name", Scopes: "header:X-OAuth-Scopes"},
			},
		},
		Free:    "The call exists to check a token, and needs no scope.",
		Sources: []string{"docs.slack.dev/reference/methods/auth.test", trufflehog + "slack", betterleaks},
	},
	{
		ID: "discord", Name: "Discord", Env: []string{"DISCORD_TOKEN", "DISCORD_BOT_TOKEN"},
		Shapes: []Shape{{Rule: "discord-bot-token", Patterns: []string{
			"M{url:23-27}.{url:6}.{url:27-40}", "N{url:23-27}.{url:6}.{url:27-40}", "O{url:23-27}.{url:6}.{url:27-40}",
		}}},
		RotateURL: "https://discord.com/developers/applications",
		BaseURL:   "https://discord.com/api/v10",
		Probes:    []Probe{{URL: "/users/@me", Auth: "Authorization: Bot {key}", Facts: FactPaths{Account: "username"}}},
		Free:      readsIdentity,
		Sources:   []string{scalibr + "discordbottoken", credsweeper},
	},
	{
		ID: "telegram", Name: "Telegram", Env: []string{"TELEGRAM_BOT_TOKEN"},
		Shapes:    []Shape{{Rule: "telegram-bot-token", Patterns: []string{"{digit:8-10}:A{url:34}"}}},
		RotateURL: "https://t.me/BotFather",
		BaseURL:   "https://api.telegram.org",
		Probes:    []Probe{{URL: "/bot{key}/getMe", Expect: []string{"ok=true"}, Facts: FactPaths{Account: "result.username"}}},
		Free:      readsIdentity,
		Sources:   []string{trufflehog + "telegrambottoken", scalibr + "telegrambotapitoken"},
	},
	{
		ID: "twilio", Name: "Twilio API key", Env: []string{"TWILIO_API_KEY"},
		Parts:     []Part{{Env: "TWILIO_API_KEY"}, {Env: "TWILIO_API_SECRET"}},
		Kin:       []string{"twilio-account"},
		Shapes:    []Shape{{Rule: "twilio-api-key", Patterns: []string{"SK{hex:32}"}, With: []string{"{alnum:32}"}, Public: true}},
		RotateURL: "https://twilio.com/console/project/api-keys",
		BaseURL:   "https://verify.twilio.com",
		Probes:    twilioProbe, Free: listsResources,
		Sources: []string{trufflehog + "twilioapikey"},
	},
	{
		ID: "twilio-account", Name: "Twilio auth token", Env: []string{"TWILIO_ACCOUNT_SID"},
		Parts:     []Part{{Env: "TWILIO_ACCOUNT_SID"}, {Env: "TWILIO_AUTH_TOKEN"}},
		Shapes:    []Shape{{Rule: "twilio-auth-token", Patterns: []string{"AC{hex:32}"}, With: []string{"{hex:32}"}, Public: true}},
		Kin:       []string{"twilio"},
		RotateURL: "https://twilio.com/console/project/api-keys",
		BaseURL:   "https://verify.twilio.com",
		Probes:    twilioProbe, Free: listsResources,
		Sources: []string{trufflehog + "twilio"},
	},
	{
		ID: "sendgrid", Name: "SendGrid", Env: []string{"SENDGRID_API_KEY"},
		Shapes:    []Shape{{Rule: "sendgrid-api-key", Patterns: []string{"SG.{url:20-24}.{url:39-50}"}}},
		RotateURL: "https://app.sendgrid.com/settings/api_keys",
		BaseURL:   "https://api.sendgrid.com",
		Probes:    []Probe{{URL: "/v3/scopes", Rules: restrictedOn403, Facts: FactPaths{Scopes: "scopes"}}},
		Free:      "It reads the key's own scopes.",
		Sources:   []string{trufflehog + "sendgrid", betterleaks},
	},
	{
		ID: "stripe", Name: "Stripe", Env: []string{"STRIPE_API_KEY", "STRIPE_SECRET_KEY"},
		Shapes: []Shape{
			{Rule: "stripe-secret-key", Patterns: []string{"sk_live_{alnum:20-247}"}, Usual: []int{99, 24}},
			{Rule: "stripe-restricted-key", Patterns: []string{"rk_live_{alnum:20-247}"}, Usual: []int{99, 24}},
			{Rule: "stripe-test-key", Patterns: []string{"sk_test_{alnum:20-247}", "rk_test_{alnum:20-247}"}, Usual: []int{99, 24}},
		},
		RotateURL: "https://dashboard.stripe.com/apikeys",
		BaseURL:   "https://api.stripe.com",
		Probes:    []Probe{{URL: "/v1/account", Rules: restrictedOn403, Facts: FactPaths{Account: "settings.dashboard.display_name"}}},
		Free:      readsIdentity,
		Sources:   []string{betterleaks, trufflehog + "stripe", scalibr + "stripeapikeys"},
	},
	{
		ID: "linear", Name: "Linear", Env: []string{"LINEAR_API_KEY"},
		Shapes:    []Shape{{Rule: "linear-api-key", Patterns: []string{"lin_api_{alnum:40}"}}},
		RotateURL: "https://linear.app/settings/account/security",
		BaseURL:   "https://api.linear.app",
		Probes: []Probe{{
			URL: "/graphql", Auth: "Authorization: {key}", Body: `{"query":"query { viewer { name } }"}`, Expect: []string{"data.viewer"},
			Rules: []Rule{
				{When: "errors.extensions.code=AUTHENTICATION_ERROR", Verdict: verdict.Invalid},
				{When: "errors.extensions.code=RATELIMITED", Verdict: verdict.Error, Code: verdict.RateLimited, Detail: "Linear asks for fewer requests"},
			},
			Facts: FactPaths{Account: "data.viewer.name"},
		}},
		Free:    readsIdentity,
		Sources: []string{betterleaks, trufflehog + "linearapi"},
	},
	{
		ID: "notion", Name: "Notion", Env: []string{"NOTION_TOKEN", "NOTION_API_KEY"},
		Shapes: []Shape{
			{Rule: "notion-token", Patterns: []string{"ntn_{digit:11}{alnum:35}"}},
			{Rule: "notion-legacy-token", Patterns: []string{"secret_{alnum:43}"}, Context: []string{"notion"}},
		},
		RotateURL: "https://notion.so/profile/integrations",
		BaseURL:   "https://api.notion.com",
		Probes: []Probe{{
			URL: "/v1/users/me", Headers: []string{"Notion-Version: 2022-06-28"}, Rules: restrictedOn403,
			Facts: FactPaths{Account: "bot.workspace_name|name"},
		}},
		Free:    readsIdentity,
		Sources: []string{betterleaks, trufflehog + "notion"},
	},
	{
		ID: "figma", Name: "Figma", Env: []string{"FIGMA_TOKEN", "FIGMA_API_KEY"},
		Shapes:    []Shape{{Rule: "figma-personal-token", Patterns: []string{"figd_{url:38-42}", "figp_{url+=:40-54}"}}},
		RotateURL: "https://figma.com/settings",
		BaseURL:   "https://api.figma.com",
		Probes: []Probe{{
			URL: "/v1/me", Auth: "X-Figma-Token: {key}",
			Rules: []Rule{
				{Status: []int{403}, Phrases: []string{"scope"}, Verdict: verdict.Valid, Detail: "restricted"},
				{Status: []int{403}, Phrases: []string{"invalid token", "token is invalid", "expired"}, Verdict: verdict.Invalid},
			},
			Facts: FactPaths{Account: "handle"},
		}},
		Free:    readsIdentity,
		Sources: []string{betterleaks, trufflehog + "figmapersonalaccesstoken/v3"},
	},
}
