// A quickfixgo initiator. tests/interop/initiator.py describes its input and output.
package main

import (
	"bufio"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/quickfixgo/quickfix"
	filelog "github.com/quickfixgo/quickfix/log/file"
	filestore "github.com/quickfixgo/quickfix/store/file"
)

type driver struct{ session quickfix.SessionID }

func (d *driver) OnCreate(id quickfix.SessionID) { d.session = id }
func (*driver) OnLogon(quickfix.SessionID)       { fmt.Println("logon") }
func (*driver) OnLogout(quickfix.SessionID)      { fmt.Println("logout") }

func (*driver) ToAdmin(message *quickfix.Message, _ quickfix.SessionID) {
	if user := os.Getenv("LOGON_USER"); user != "" && message.IsMsgTypeOf("A") {
		message.Body.SetString(553, user).SetString(554, os.Getenv("LOGON_PASSWORD"))
	}
	fmt.Println("out", message)
}

func (*driver) ToApp(message *quickfix.Message, _ quickfix.SessionID) error {
	fmt.Println("out", message)
	return nil
}

func (*driver) FromAdmin(message *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	fmt.Println("in", message)
	return nil
}

func (d *driver) FromApp(message *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	return d.FromAdmin(message, id)
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func split(field string) (quickfix.Tag, string) {
	tag, value, _ := strings.Cut(field, "=")
	return quickfix.Tag(must(strconv.Atoi(tag))), value
}

func fill(target *quickfix.FieldMap, fields string) {
	for _, field := range strings.Split(fields, "|") {
		target.SetString(split(field))
	}
}

func parse(line string) *quickfix.Message {
	parts := strings.Split(line, "\t")
	message := quickfix.NewMessage()
	fill(&message.Header.FieldMap, parts[0])
	fill(&message.Body.FieldMap, parts[1])
	groups := map[quickfix.Tag]*quickfix.RepeatingGroup{}
	for i := 2; i < len(parts); i += 2 {
		count, _ := split(parts[i])
		if groups[count] == nil {
			first, _ := split(parts[i+1])
			groups[count] = quickfix.NewRepeatingGroup(count, quickfix.GroupTemplate{quickfix.GroupElement(first)})
		}
		fill(&groups[count].Add().FieldMap, parts[i+1])
	}
	for _, group := range groups {
		message.Body.SetGroup(group)
	}
	return message
}

func main() {
	settings := must(quickfix.ParseSettings(must(os.Open(os.Args[1]))))
	app := &driver{}
	store, log := filestore.NewStoreFactory(settings), must(filelog.NewLogFactory(settings))
	initiator := must(quickfix.NewInitiator(app, store, settings, log))
	check(initiator.Start())
	for input := bufio.NewScanner(os.Stdin); input.Scan(); {
		check(quickfix.SendToTarget(parse(input.Text()), app.session))
	}
	initiator.Stop()
}
