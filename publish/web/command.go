package web

import (
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"os"
	"strings"
	"time"

	"example.com/pliant/publish"
)

func (s *Site) serveCommand(w http.ResponseWriter, r *http.Request, rig Rig) {
	if !s.authorize(w, r) {
		return
	}
	controller := http.NewResponseController(w)
	_ = controller.SetReadDeadline(time.Time{}) // a tare may outlast the server's limits
	replies := make(chan publish.Reply, 1)
	rig.Command(publish.Command(r.PathValue("command")), func(reply publish.Reply) { replies <- reply })
	select {
	case reply := <-replies:
		_ = controller.SetWriteDeadline(time.Now().Add(writeTimeout))
		code := http.StatusOK
		if !reply.OK {
			code = http.StatusUnprocessableEntity
		}
		respond(w, code, reply)
	case <-r.Context().Done():
	}
}

// authorize answers a request that may not send commands, and reports whether it may.
func (s *Site) authorize(w http.ResponseWriter, r *http.Request) bool {
	switch {
	case http.NewCrossOriginProtection().Check(r) != nil:
		fail(w, http.StatusForbidden, "another web page cannot send commands")
	case s.options.Token != "" && !hasToken(r, s.options.Token):
		w.Header().Set("WWW-Authenticate", "Bearer")
		fail(w, http.StatusUnauthorized, "commands need the token that is set under http in the configuration")
	case s.options.Token != "":
		return true
	case !s.options.AllowAnonymous:
		fail(w, http.StatusForbidden, "other machines can reach this server, so commands are off; set http.token_file, or else http.allow_anonymous")
	case !isOwnName(r.Host):
		fail(w, http.StatusForbidden, "without a token, commands must be sent to this computer's address or own name, not to %.80q", r.Host)
	default:
		return true
	}
	return false
}

func hasToken(r *http.Request, token string) bool {
	given, want := sha256.Sum256([]byte(r.Header.Get("Authorization"))), sha256.Sum256([]byte("Bearer "+token))
	return subtle.ConstantTimeCompare(given[:], want[:]) == 1
}

// isOwnName is false for a name that someone else could point at this computer,
// which would make their page of the same origin as ours.
func isOwnName(hostAndPort string) bool {
	host, _, _ := net.SplitHostPort(hostAndPort)
	host = strings.Trim(cmp.Or(host, hostAndPort), "[]")
	own, _ := os.Hostname()
	_, err := netip.ParseAddr(host)
	return err == nil || strings.EqualFold(host, "localhost") || strings.EqualFold(strings.TrimSuffix(host, ".local"), own)
}
