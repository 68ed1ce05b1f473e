package catalog

import "github.com/keyctl/keyctl/internal/verdict"

const (
	spendsRefreshToken = "it is a refresh token, and the only way to check one uses it up"

	gitHubLimitSpent = "header:X-RateLimit-Remaining=0"
	gitHubLimited    = "GitHub asks for fewer requests, as it also does after several bad tokens"
	gitHubExpiry     = "header:GitHub-Authentication-Token-Expiration"
)

var gitHubRules = []Rule{
	{Status: []int{403}, When: gitHubLimitSpent, Verdict: verdict.Error, Code: verdict.RateLimited, Detail: gitHubLimited},
	{Status: []int{403}, Phrases: []string{"rate limit", "login attempts"}, Verdict: verdict.Error, Code: verdict.RateLimited, Detail: gitHubLimited},
	{Status: []int{403}, Phrases: []string{"not accessible by"}, Verdict: verdict.Valid, Detail: "restricted: it lacks the permission for this call"},
}

// developerProviders hold code, packages and errors.
var developerProviders = []Provider{
	{
		ID: "github", Name: "GitHub", Aliases: []string{"gh"},
		Env: []string{"GITHUB_TOKEN", "GH_TOKEN", "GITHUB_PERSONAL_ACCESS_TOKEN"}, BaseURLEnv: []string{"GITHUB_API_URL", "GH_HOST", "GITHUB_HOST"},
		Shapes: []Shape{
			{Rule: "github-personal-token", Patterns: []string{"ghp_{alnum:36-}"}, Checksum: "crc32-base62", Usual: []int{36}},
			{Rule: "github-oauth-token", Patterns: []string{"gho_{alnum:36-}"}, Checksum: "crc32-base62", Usual: []int{36}},
			{Rule: "github-user-token", Patterns: []string{"ghu_{alnum:36-}"}, Checksum: "crc32-base62", Usual: []int{36}},
			{Rule: "github-installation-token", Patterns: []string{"ghs_{alnum:36-}"}, Checksum: "crc32-base62", Usual: []int{36}},
			{Rule: "github-installation-jwt", Patterns: []string{"ghs_{digit:1-20}_{url:16-}.{url:16-}.{url:16-}"}},
			{Rule: "github-refresh-token", Patterns: []string{"ghr_{alnum:36-}"}, Checksum: "crc32-base62"},
			{Rule: "github-fine-grained-token", Patterns: []string{"github_pat_{alnum:22}_{alnum:59}"}},
			{Rule: "github-token", Patterns: []string{"github_pat_{word:82}"}, Loose: true},
		},
		RotateURL: "https://github.com/settings/tokens",
		BaseURL:   "https://api.github.com", Hosts: []string{"github.com"},
		Probes: []Probe{
			{For: []string{"ghr_"}, Unverifiable: spendsRefreshToken},
			{
				For: []string{"ghs_"}, URL: "/installation/repositories", Expect: []string{"total_count", "repositories"}, Rules: gitHubRules,
				Facts: FactPaths{Account: "repositories.owner.login", Expiry: gitHubExpiry},
			},
			{
				URL: "/user", Expect: []string{"login"}, Rules: gitHubRules,
				Facts: FactPaths{Account: "login", Scopes: "header:X-OAuth-Scopes", Expiry: gitHubExpiry},
			},
		},
		Free: "It reads whose token this is, or which repositories an installation reaches.",
		Sources: []string{
			"github/docs content/rest/authentication/authenticating-to-the-rest-api.md",
			"github/docs content/rest/using-the-rest-api/troubleshooting-the-rest-api.md", scalibr + "github", "aquasecurity/trivy#10826",
		},
	},
	{
		ID: "gitlab", Name: "GitLab",
		Env: []string{"GITLAB_TOKEN", "GITLAB_PERSONAL_ACCESS_TOKEN"}, BaseURLEnv: []string{"GITLAB_HOST", "GITLAB_URL", "GITLAB_API_URL", "CI_SERVER_URL"},
		Shapes: []Shape{
			{Rule: "gitlab-personal-token", Patterns: []string{"glpat-{url:20}"}},
			{Rule: "gitlab-routable-token", Patterns: []string{"glpat-{url:27-300}.{lower:2}.{lower:9}", "glpat-{url:27-300}.{lower:9}"}, Checksum: "crc32-base36-whole"},
		},
		RotateURL: "https://gitlab.com/-/profile/personal_access_tokens",
		BaseURL:   "https://gitlab.com",
		Probes: []Probe{{
			URL: "/api/v4/personal_access_tokens/self", Auth: "PRIVATE-TOKEN: {key}",
			Rules: []Rule{
				{Status: []int{403}, Phrases: []string{"account has been blocked", "account is blocked", "user is blocked"}, Verdict: verdict.Invalid, Detail: "the token's account is blocked"},
				{Status: []int{403}, Verdict: verdict.Valid, Detail: "restricted: it lacks the scope for this call"},
				{Status: []int{401}, Verdict: verdict.Invalid, Detail: "the token was refused; one of a self-managed GitLab needs --base-url"},
			},
			Facts: FactPaths{Scopes: "scopes", Expiry: "expires_at"},
		}},
		Free:    "It reads the token's own record.",
		Sources: []string{betterleaks, scalibr + "gitlabpat", trufflehog + "gitlab/v1"},
	},
	{
		ID: "npm", Name: "npm", Env: []string{"NPM_TOKEN"},
		Shapes:       []Shape{{Rule: "npm-access-token", Patterns: []string{"npm_{alnum:36}"}, Checksum: "crc32-base62"}},
		Unverifiable: "keyctl does not know which registry issued it: name that with --base-url",
		Probes:       []Probe{{URL: "/-/whoami", Expect: []string{"username"}, Facts: FactPaths{Account: "username"}}},
		Free:         readsIdentity,
		Sources:      []string{scalibr + "npmjsaccesstoken", trufflehog + "npmtokenv2"},
	},
	{
		ID: "pypi", Name: "PyPI", Env: []string{"PYPI_TOKEN", "TWINE_PASSWORD"},
		Shapes:       []Shape{{Rule: "pypi-api-token", Patterns: []string{"pypi-AgE{url:100-}"}}},
		Unverifiable: "the only call that takes the token is an upload",
		Sources:      []string{trufflehog + "pypi", scalibr + "pypiapitoken"},
	},
	{
		ID: "sentry", Name: "Sentry", Env: []string{"SENTRY_AUTH_TOKEN"}, BaseURLEnv: []string{"SENTRY_URL"},
		Shapes: []Shape{
			{Rule: "sentry-user-token", Patterns: []string{"sntryu_{hex:64}"}},
			{Rule: "sentry-organization-token", Patterns: []string{"sntrys_{b64+=:40-400}_{b64:43}"}},
		},
		RotateURL: "https://sentry.io/settings/account/api/auth-tokens",
		BaseURL:   "https://sentry.io",
		Probes: []Probe{{
			URL: "/api/0/auth/validate/", Reading: ReadStatus, Refusals: []int{403},
			Rules: []Rule{{Status: []int{403}, Phrases: []string{"do not have permission"}, Verdict: verdict.Valid, Detail: "restricted"}},
		}},
		Free:    "The call exists to check a token.",
		Sources: []string{"getsentry/sentry src/sentry/api/endpoints/auth_validate.py", trufflehog + "sentrytoken", trufflehog + "sentryorgtoken", betterleaks},
	},
}
